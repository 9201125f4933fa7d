package org.em2c.core.internal.spec;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.em2c.api.FamilyProvider;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Proposal;
import org.em2c.core.internal.groups.ProductProposal;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.plugin.Plugin;
import org.em2c.core.internal.plugin.Registry;
import org.em2c.core.internal.space.Box;
import org.em2c.core.internal.space.BoxedProposal;
import org.em2c.core.internal.space.Kinds;
import org.em2c.core.internal.space.Space;
import org.em2c.core.internal.text.Nearest;

/**
 * Saves and loads proposals as {@code proposal.json}: the family, its parameters, and the names, bounds and kinds of
 * the coordinates.
 */
public final class ProposalFile {
    /**
     * Format 2 adds kinds of coordinate, products of families, and the frames, rotations and sparse terms of auto. A
     * reader of format 1 would pass over them, and take the file for another distribution. Each is optional, so a file
     * of format 1 is read as one of format 2 that has none.
     */
    private static final int FORMAT_VERSION = 2;

    /** Stands for the family of a product whose factors are each saved by their own. No plugin's id has spaces. */
    private static final String PRODUCT = "product of groups";

    private final Registry registry;

    public ProposalFile(Registry registry) {
        this.registry = registry;
    }

    /** Returns the tree of a proposal, or nothing if its family cannot save it. */
    public Optional<ObjectNode> toTree(Proposal proposal, List<String> names) {
        return familyTree(proposal instanceof BoxedProposal boxed ? boxed.unbounded() : proposal)
                .map(saved -> {
                    ObjectNode tree = Json.MAPPER.createObjectNode().put("formatVersion", FORMAT_VERSION);
                    tree.set("family", saved.get("family"));
                    names.forEach(tree.putArray("names")::add);
                    if (proposal instanceof BoxedProposal boxed) putSpace(tree, boxed.space());
                    return tree.<ObjectNode>set("parameters", saved.get("parameters"));
                });
    }

    /** Returns the family and the parameters of a proposal on the unbounded scale, if it can be saved. */
    private Optional<ObjectNode> familyTree(Proposal proposal) {
        Optional<Proposal.Parameters> parameters = proposal.parameters();
        if (parameters.isEmpty() && proposal instanceof ProductProposal) {
            ObjectNode tree = Json.MAPPER.createObjectNode().put("family", PRODUCT);
            ArrayNode groups = tree.putObject("parameters").putArray("groups");
            for (ProductProposal.Factor factor : ProductProposal.factors(proposal)) {
                Optional<ObjectNode> group = familyTree(factor.proposal());
                if (group.isEmpty()) return Optional.empty();
                groups.add(group.get().<ObjectNode>set("coordinates", Json.MAPPER.valueToTree(factor.coordinates())));
            }
            return Optional.of(tree);
        }
        return parameters.flatMap(saved -> registry.all(Kind.FAMILY).stream()
                .filter(plugin -> parameters(plugin).isInstance(saved))
                .findFirst()
                .map(family -> Json.MAPPER
                        .createObjectNode()
                        .put("family", family.id())
                        .<ObjectNode>set("parameters", Json.MAPPER.valueToTree(saved))));
    }

    /** Makes the proposal of a tree, in the user's coordinates. */
    public Proposal fromTree(JsonNode tree) {
        if (!tree.path("family").isTextual() || !tree.path("parameters").isObject())
            throw new InvalidInputException("is not a saved proposal: it has no family and parameters");
        String id = tree.path("family").asText();
        try {
            Proposal proposal = restore(tree);
            if (!tree.has("lower")) return proposal;
            Space space = space(tree);
            if (space.dimension() != proposal.dimension())
                throw new IllegalArgumentException("its bounds and parameters differ in dimension");
            return BoxedProposal.toUser(proposal, space);
        } catch (UnknownFamily e) {
            throw new InvalidInputException(
                    "needs the family '" + Nearest.brief(e.id) + "', which is not loaded. Add its plugin");
        } catch (JsonProcessingException | RuntimeException e) {
            String reason = e instanceof JsonProcessingException json
                    ? Json.problem(json)
                    : e instanceof IllegalArgumentException ? e.getMessage() : "a part is missing";
            throw new InvalidInputException("is damaged: it is no proposal of the family " + id + " (" + reason + ")");
        }
    }

    private Proposal restore(JsonNode tree) throws JsonProcessingException, UnknownFamily {
        String id = tree.path("family").asText();
        if (!id.equals(PRODUCT)) {
            Plugin family = registry.find(Kind.FAMILY, id).orElseThrow(() -> new UnknownFamily(id));
            return Json.MAPPER
                    .treeToValue(tree.path("parameters"), parameters(family))
                    .restore();
        }
        List<ProductProposal.Factor> factors = new ArrayList<>();
        for (JsonNode group : tree.path("parameters").path("groups"))
            factors.add(new ProductProposal.Factor(
                    Json.MAPPER.treeToValue(group.path("coordinates"), int[].class), restore(group)));
        return ProductProposal.of(factors, null);
    }

    private static final class UnknownFamily extends Exception {
        private static final long serialVersionUID = 1;
        private final String id;

        UnknownFamily(String id) {
            this.id = id;
        }
    }

    public Proposal read(Path file) {
        JsonNode tree = Json.readStored(file, FORMAT_VERSION);
        try {
            return fromTree(tree);
        } catch (InvalidInputException e) {
            throw new InvalidInputException(file + ": " + e.getMessage());
        }
    }

    private static Class<? extends Proposal.Parameters> parameters(Plugin family) {
        return ((FamilyProvider) family.provider()).parameters();
    }

    private static void putSpace(ObjectNode tree, Space space) {
        putBounds(tree.putArray("lower"), space.box().lower());
        putBounds(tree.putArray("upper"), space.box().upper());
        if (space.kinds().equals(Kinds.NONE)) return;
        tree.set("kinds", Json.MAPPER.valueToTree(space.kinds()));
        Arrays.stream(space.centres()).forEach(tree.putArray("centres")::add);
    }

    private static Space space(JsonNode tree) throws JsonProcessingException {
        Box box = new Box(
                bounds(tree.path("lower"), Double.NEGATIVE_INFINITY),
                bounds(tree.path("upper"), Double.POSITIVE_INFINITY));
        if (!tree.has("kinds")) return Space.of(box);
        Kinds kinds = Json.MAPPER.treeToValue(tree.path("kinds"), Kinds.class);
        List<String> names = IntStream.range(0, box.dimension())
                .mapToObj(j -> tree.path("names").path(j).asText())
                .toList();
        double[] centres = bounds(tree.path("centres"), Double.NaN);
        if (centres.length != kinds.periodic().size() || !Arrays.stream(centres).allMatch(Double::isFinite))
            throw new IllegalArgumentException("it lacks the centre of a periodic coordinate");
        return new Space(box, kinds, names).centredAt(centres, 1);
    }

    private static void putBounds(ArrayNode array, double[] bounds) {
        for (double bound : bounds)
            array.add(Double.isFinite(bound) ? DoubleNode.valueOf(bound) : NullNode.getInstance());
    }

    private static double[] bounds(JsonNode array, double none) {
        return IntStream.range(0, array.size())
                .mapToDouble(j -> array.path(j).isNull() ? none : array.path(j).asDouble(Double.NaN))
                .toArray();
    }
}
