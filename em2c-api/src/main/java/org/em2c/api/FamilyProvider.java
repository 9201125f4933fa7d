package org.em2c.api;

/** Names a family of proposals. */
public abstract non-sealed class FamilyProvider extends Provider<Family> {
    private final Class<? extends Proposal.Parameters> parameters;

    /** Takes the id, a line of description, the family's record, and the record in which its proposals are saved. */
    protected FamilyProvider(
            String id,
            String summary,
            Class<? extends Family> settings,
            Class<? extends Proposal.Parameters> parameters) {
        super(id, summary, settings);
        this.parameters = parameters;
    }

    /** Takes the id, a line of description and the record of a family whose proposals cannot be saved. */
    protected FamilyProvider(String id, String summary, Class<? extends Family> settings) {
        this(id, summary, settings, Unsaved.class);
    }

    private record Unsaved() implements Proposal.Parameters {
        @Override
        public Proposal restore() {
            throw new IllegalArgumentException("this family's proposals cannot be saved");
        }
    }

    /** Returns the record in which the family's proposals are saved. */
    public final Class<? extends Proposal.Parameters> parameters() {
        return parameters;
    }
}
