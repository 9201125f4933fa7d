package org.em2c.bench.internal.study;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import jakarta.inject.Inject;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.em2c.api.InvalidInputException;
import org.em2c.bench.internal.csv.CsvFile;
import org.em2c.bench.internal.run.RunSpec;
import org.em2c.bench.internal.run.Setup;
import org.em2c.bench.internal.run.Setups;
import org.em2c.core.internal.spec.Binder;
import org.em2c.core.internal.spec.Catalogue;
import org.em2c.core.internal.spec.Field;
import org.em2c.core.internal.spec.Scalars;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.internal.text.Nearest;
import org.jspecify.annotations.Nullable;

/** Turns the tree of a study into its arms: every target with every budget and sampler. */
public final class StudyReader {
    public static final int MOST_RUNS = 200_000;

    private static final int DRAWS = 2000;
    private static final List<String> TARGET_KEYS =
            List.of("start", "reference", "draws", "metrics", "budget", "samplers");

    private final Catalogue catalogue;
    private final Setups setups;

    /** What the command line puts in place of the file's own budgets and seeds. */
    public record Overrides(List<Long> budgets, @Nullable Integer seeds) {}

    @Inject
    StudyReader(Catalogue catalogue, Setups setups) {
        this.catalogue = catalogue;
        this.setups = setups;
    }

    /** Reads a study, or throws an {@link InvalidInputException} with the place of the problem. */
    public Study read(JsonNode tree, Path folder, String title, Overrides overrides) {
        return read(tree, folder, title, overrides, CsvFile::read);
    }

    /** Reads a study whose file of published figures is opened by the caller. */
    public Study read(
            JsonNode tree, Path folder, String title, Overrides overrides, Function<Path, CsvFile> published) {
        List<String> own = Field.of(StudySpec.class).stream().map(Field::name).toList();
        Binder.requireKeys(
                tree,
                Stream.concat(
                                Field.of(RunSpec.class).stream()
                                        .map(Field::name)
                                        .filter(key -> !key.equals("sampler")),
                                own.stream())
                        .toList());
        StudySpec spec =
                new Binder(catalogue, folder).record(tree.<ObjectNode>deepCopy().retain(own), StudySpec.class);
        List<Variant> targets = targets(tree, spec);
        List<Long> seeds = seeds(
                overrides.seeds() == null ? spec.seeds() : IntNode.valueOf(overrides.seeds()),
                Scalars.unquoted(tree.path("seed")).asLong(1));
        List<Long> tuningSeeds = Search.seedsApartFrom(seeds, Objects.requireNonNullElse(spec.tuningSeeds(), 0));
        List<List<Draft>> entrants = new ArrayList<>();
        long combinations = 0;
        long runs = 0;
        for (Variant target : targets) {
            for (List<Draft> entrant :
                    entrants(drafts(tree, target, !tree.has("target"), overrides.budgets()), !tuningSeeds.isEmpty())) {
                entrants.add(entrant);
                combinations += entrant.size();
                runs += seeds.size() + (entrant.get(0).hasGrid() ? (long) entrant.size() * tuningSeeds.size() : 0);
            }
            if (combinations > Variant.MOST || runs > MOST_RUNS) {
                throw new InvalidInputException("the study passes the limit of " + Digits.count(Variant.MOST)
                        + " combinations or " + Digits.count(MOST_RUNS) + " runs. Split it");
            }
        }
        if (!tuningSeeds.isEmpty()
                && entrants.stream().noneMatch(entrant -> entrant.get(0).hasGrid())) {
            throw new InvalidInputException(
                    "tuningSeeds",
                    "there is nothing to tune, because no sampler has a grid. Give one, such as grid: {stepSize: [0.1, 1, 10]}");
        }
        String reading = Objects.requireNonNullElse(spec.reading(), "");
        List<Study.Arm> arms = LargestBudgets.within(
                spec.largestBudgets(),
                entrants.stream()
                        .map(entrant -> arm(reading, entrant, seeds, tuningSeeds, folder))
                        .toList());
        if (spec.untilSolved()) InvalidInputException.check("untilSolved", () -> BudgetLadder.check(arms));
        return new Study(
                title,
                spec.published() == null ? arms : PublishedFigures.attach(published.apply(spec.published()), arms),
                spec.untilSolved());
    }

    private static List<Variant> targets(JsonNode tree, StudySpec spec) {
        JsonNode listed = spec.targets();
        String suite = spec.suite();
        if (Stream.of(tree.has("target"), listed != null, suite != null)
                        .filter(given -> given)
                        .count()
                != 1)
            throw new InvalidInputException(
                    suite == null ? "target" : "suite", "give either target or targets or suite, and only one of them");
        if (listed != null) return Variant.all(listed, "targets");
        if (suite == null) return Variant.one(tree.path("target"), "target");
        try {
            return Variant.all(Nearest.constant("suite", suite, Suite.values()).targets(tree), "suite");
        } catch (InvalidInputException e) {
            throw e.inside("suite");
        }
    }

    /** The spec of one point of a sampler's grid, on one target at one budget. */
    private record Draft(Variant target, Variant sampler, ObjectNode spec, Set<String> targetKeys) {
        boolean hasGrid() {
            return !sampler.point().isEmpty();
        }

        Draft withoutCurves() {
            return new Draft(target, sampler, spec.deepCopy().put("curvePoints", 0), targetKeys);
        }
    }

    /**
     * Groups the drafts of one target by the arm that they make: a whole grid in a tuned study, and else each alone.
     */
    private static Collection<List<Draft>> entrants(List<Draft> drafts, boolean tuned) {
        if (!tuned) return drafts.stream().map(List::of).toList();
        Map<String, List<Draft>> grids = new LinkedHashMap<>();
        for (Draft draft : drafts) {
            List<Draft> grid = grids.computeIfAbsent(
                    draft.spec.path("budget") + " " + draft.sampler.name(), key -> new ArrayList<>());
            grid.add(draft);
            if (!grid.get(0).sampler.place().equals(draft.sampler.place()))
                throw new InvalidInputException(
                        draft.sampler.place(), "the label '" + Nearest.brief(draft.sampler.name()) + "' is used twice");
        }
        return grids.values();
    }

    private Study.Arm arm(String reading, List<Draft> entrant, List<Long> seeds, List<Long> tuningSeeds, Path folder) {
        Draft first = entrant.get(0);
        Setup setup = sized(first, folder);
        if (tuningSeeds.isEmpty() || !first.hasGrid())
            return new Study.Arm(reading, first.target.label(), first.sampler.label(), setup, seeds, List.of());
        if (Search.rankingMetrics(setup).isEmpty()) {
            throw new InvalidInputException(
                    "tuningSeeds",
                    "no metric ranks runs on the target " + first.target.label()
                            + ", so nothing can choose a setting. Give it a reference file, or list a metric that can rank, such as ess-per-evaluation");
        }
        List<Search.Candidate> candidates = entrant.stream()
                .map(draft -> new Search.Candidate(
                        draft.sampler.point(), sized(draft.withoutCurves(), folder), sized(draft, folder)))
                .toList();
        return new Study.Arm(
                reading,
                first.target.label(),
                first.sampler.name(),
                setup,
                seeds,
                List.of(),
                new Search(candidates, tuningSeeds),
                null);
    }

    private static List<Draft> drafts(JsonNode study, Variant target, boolean mayOverride, List<Long> budgets) {
        ObjectNode shared = study.<ObjectNode>deepCopy()
                .without(List.of(
                        "targets",
                        "suite",
                        "seeds",
                        "tuningSeeds",
                        "untilSolved",
                        "largestBudgets",
                        "published",
                        "reading",
                        "anchors"));
        JsonNode component = target.component().deepCopy();
        Set<String> overridden = new HashSet<>();
        for (String key : TARGET_KEYS) {
            if (mayOverride && component instanceof ObjectNode object && object.has(key)) {
                shared.set(key, object.remove(key));
                overridden.add(key);
            }
        }
        shared.set("target", component);
        if (!shared.hasNonNull("draws")) shared.put("draws", DRAWS);
        JsonNode samplers = Objects.requireNonNullElse(shared.remove("samplers"), NullNode.getInstance());
        List<Variant> variants =
                Variant.all(samplers, overridden.contains("samplers") ? target.place() + ".samplers" : "samplers");
        JsonNode given = Objects.requireNonNullElse(shared.get("budget"), NullNode.getInstance());
        List<JsonNode> levels = !budgets.isEmpty()
                ? budgets.stream().<JsonNode>map(LongNode::valueOf).toList()
                : given.isArray() ? given.valueStream().toList() : List.of(given);
        if (levels.isEmpty()
                || (long) levels.size() * variants.size() > Variant.MOST
                || levels.stream()
                                .map(Scalars::unquoted)
                                .map(JsonNode::asDouble)
                                .distinct()
                                .count()
                        < levels.size()) {
            throw new InvalidInputException(
                    "budget",
                    "must be a number, or a list of distinct numbers that keeps the study within "
                            + Digits.count(Variant.MOST) + " combinations");
        }
        return levels.stream()
                .flatMap(budget -> variants.stream()
                        .map(sampler -> new Draft(
                                target,
                                sampler,
                                shared.deepCopy()
                                        .<ObjectNode>set("budget", budget)
                                        .set("sampler", sampler.component()),
                                overridden)))
                .toList();
    }

    private Setup sized(Draft draft, Path folder) {
        Setup setup = prepare(draft, folder);
        draft.sampler.requireKept(setup.tree().path("sampler"));
        return setup;
    }

    /** Problems are found in the spec of one run, and are reported at their place in the study. */
    private Setup prepare(Draft draft, Path folder) {
        try {
            return setups.prepare(draft.spec, folder);
        } catch (InvalidInputException e) {
            String message = requireNonNull(e.getMessage());
            String key = message.split("[.:\\[]", 2)[0];
            String place = key.equals("sampler")
                    ? draft.sampler.place()
                    : key.equals("target")
                            ? draft.target.place()
                            : draft.targetKeys.contains(key) ? draft.target.place() + "." + key : key;
            boolean pairing = !key.equals("target") && !draft.target.place().equals("target");
            throw new InvalidInputException(place
                    + message.substring(key.length())
                    + (pairing ? " (on the target " + draft.target.label() + ")" : ""));
        }
    }

    private static List<Long> seeds(JsonNode given, long first) {
        JsonNode node = Scalars.unquoted(given);
        Predicate<JsonNode> whole =
                value -> value.isNumber() && value.canConvertToExactIntegral() && value.canConvertToLong();
        if (whole.test(node) && node.asLong() >= 1 && node.asLong() <= MOST_RUNS)
            return LongStream.range(0, node.asLong())
                    .mapToObj(offset -> first + offset)
                    .toList();
        List<Long> listed = node.valueStream()
                .map(Scalars::unquoted)
                .filter(whole)
                .map(JsonNode::asLong)
                .distinct()
                .toList();
        if (!node.isArray() || listed.isEmpty() || listed.size() < node.size()) {
            throw new InvalidInputException(
                    "seeds",
                    "must be a count from 1 to " + Digits.count(MOST_RUNS)
                            + ", or a list of distinct whole numbers, not " + Nearest.brief(node.toString()));
        }
        return listed;
    }
}
