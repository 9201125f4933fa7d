package org.em2c.core.check;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.DoubleBinaryOperator;
import org.em2c.api.Differentiable;
import org.em2c.api.Family;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Stage;
import org.em2c.api.Start;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.plugin.Registry;
import org.em2c.core.internal.run.GradientCheck;
import org.em2c.core.internal.run.Meter;
import org.em2c.core.internal.run.TargetTraits;
import org.em2c.core.internal.space.Box;
import org.em2c.core.internal.space.ProductStart;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.internal.spec.ProposalFile;
import org.em2c.core.internal.text.Hash;
import org.em2c.core.toolkit.Weights;

/** Fits a family to test densities, and treats each proposal as a target with exact draws and a log Z of 0. */
final class FamilyChecks {
    private static final int POINTS = 1000;
    private static final int DRAWS = 10_000;
    private final Family family;
    private final Examination examination;
    private final List<Fit> fits = new ArrayList<>();

    private record Fit(TestDensity density, Points data, Proposal proposal) implements Differentiable {
        @Override
        public int dimension() {
            return proposal.dimension();
        }

        @Override
        public void logDensity(Points points, double[] into) {
            proposal.logDensity(points, into);
        }

        @Override
        public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
            proposal.logDensity(points, logDensity);
            proposal.gradient(points, gradient);
        }

        DrawChecks checks() {
            return new DrawChecks(new Meter(this, Long.MAX_VALUE), proposal, DRAWS);
        }
    }

    FamilyChecks(Family family, Examination examination) {
        this.family = family;
        this.examination = examination;
    }

    void run() {
        if (!examination.check("fits", this::fit)) return;
        double level = Examination.LEVEL / fits.size();
        checkEach(
                "normalisation",
                (fit, stage) -> fit.checks()
                        .normalisation(0, level, stage, "Look at the constants and the Jacobians in logDensity"));
        checkEach("draws", (fit, stage) -> fit.checks().draws(level, stage));
        checkEach(
                "gradient",
                (fit, stage) -> GradientCheck.problem(fit, stage.draw(fit.proposal, 9))
                        .map(Outcome::failed)
                        .orElse(Outcome.passed("agrees with finite differences")));
        examination.check("degenerate data", this::degenerate);
        checkEach("save and load", this::saved);
        examination.checkDeterminism(stage ->
                digest(family.fit(fits.get(0).data.copy(), start(fits.get(0).dimension()), stage), stage));
    }

    /** Reports the first failure, or else the outcome of the last fit. */
    private void checkEach(String name, BiFunction<Fit, Stage, Outcome> check) {
        examination.check(name, () -> {
            for (int f = 0; ; f++) {
                Outcome outcome =
                        check.apply(fits.get(f), examination.serial(name).stage("fit", f));
                if (outcome.status() == Finding.Status.FAILED)
                    return Outcome.failed("fitted to " + fits.get(f).density.name() + ", " + outcome.detail());
                if (f == fits.size() - 1) return outcome;
            }
        });
    }

    private static Proposal start(int dimension) {
        return new ProductStart(Start.normal(0, 4), Box.open(dimension));
    }

    private Outcome fit() {
        String refusal = "";
        for (TestDensity density : List.of(TestDensity.skewed(), TestDensity.blocks(), TestDensity.gaussian())) {
            if (fits.size() == 2) break;
            try {
                family.check(TargetTraits.of(density), POINTS);
            } catch (InvalidInputException e) {
                refusal = String.valueOf(e.getMessage());
                continue;
            }
            Stage stage = examination.serial("fits").stage(density.name(), 0);
            Points data = stage.draw(density, POINTS);
            Points given = data.copy();
            Proposal start = start(density.dimension());
            Proposal first = family.fit(given, start, stage.stage("fit", 0));
            if (first.dimension() != data.dimension())
                return Outcome.failed(
                        "the proposal has " + first.dimension() + " coordinates, and the data " + data.dimension());
            String before = digest(first, stage);
            Proposal second = family.fit(given, first, stage.stage("fit", 1));
            boolean better = Weights.sum(logDensity(second, given)) > Weights.sum(logDensity(start, data));
            if (!Arrays.equals(given.values(), data.values()))
                return Outcome.failed("fit or logDensity changed its points. Work on a copy");
            if (!before.equals(digest(first, stage))) {
                return Outcome.failed(
                        "a proposal gave other draws or densities after the next fit. Copy what fit takes from the previous proposal, and draw from the given RandomStream alone");
            }
            if (!better)
                return Outcome.failed("after two fits to " + density.name()
                        + ", the data are no likelier than under N(0, 16 I). Look at what fit estimates");
            fits.add(new Fit(density, data, second));
        }
        return fits.isEmpty()
                ? Outcome.failed("its check method refuses every test density: " + refusal)
                : Outcome.passed(
                        "to " + fits.stream().map(fit -> fit.density.name()).collect(joining(" and "))
                                + ", leaving the data and the previous proposal unchanged");
    }

    private static double[] logDensity(Proposal proposal, Points points) {
        double[] values = new double[points.size()];
        proposal.logDensity(points, values);
        return values;
    }

    private static String digest(Proposal proposal, Stage stage) {
        Points draws = stage.stage("digest", 0).draw(proposal, POINTS);
        List<Points> values =
                stage.map(8, part -> Points.wrap(1, logDensity(proposal, draws.slice(part * POINTS / 8, POINTS / 8))));
        return Hash.of(draws) + Hash.of(Points.concat(values));
    }

    private Outcome degenerate() {
        Fit fit = fits.get(0);
        Points data = fit.data;
        Map<String, DoubleBinaryOperator> cases = new LinkedHashMap<>();
        cases.put("equal points", (i, j) -> 3);
        cases.put("two distinct points", (i, j) -> i % 2 + j);
        cases.put("points on a line", (i, j) -> (j + 1) * data.get((int) i, 0));
        cases.put("a constant coordinate", (i, j) -> j == 0 ? 0 : data.get((int) i, (int) j));
        cases.put("points near 1e9", (i, j) -> 1e9 + data.get((int) i, (int) j));
        for (Map.Entry<String, DoubleBinaryOperator> entry : cases.entrySet()) {
            Points odd = new Points(data.dimension(), POINTS);
            Arrays.setAll(odd.values(), at -> entry.getValue().applyAsDouble(at % POINTS, Math.floorDiv(at, POINTS)));
            Stage stage = examination.serial("degenerate data").stage(entry.getKey(), 0);
            Proposal proposal = family.fit(odd, fit.proposal, stage);
            Points draws = stage.stage("draw", 0).draw(proposal, 100);
            if (!Double.isFinite(Weights.sum(draws.values())
                    + Weights.sum(logDensity(proposal, draws))
                    + Weights.sum(logDensity(proposal, odd)))) {
                return Outcome.failed(
                        "fitted to " + entry.getKey()
                                + ", its draws or its log density are not finite. Resampling makes such data: put a floor under every scale, and subtract the mean before squaring");
            }
        }
        return Outcome.passed("usable after " + String.join("; ", cases.keySet()));
    }

    private Outcome saved(Fit fit, Stage stage) {
        Proposal.Parameters parameters = fit.proposal.parameters().orElse(null);
        if (parameters == null)
            return Outcome.skipped(
                    "its proposals give no parameters, so runs write no proposal.json and cannot be resumed");
        Registry registry = new Registry(requireNonNull(family.getClass().getClassLoader()));
        ProposalFile files = new ProposalFile(registry);
        Optional<ObjectNode> tree = files.toTree(fit.proposal, List.of());
        if (tree.isEmpty() && registry.of(Kind.FAMILY, family).isPresent()) {
            return Outcome.failed("its parameters are a "
                    + parameters.getClass().getName() + ", and its provider names another class");
        }
        Proposal loaded;
        try {
            loaded = tree.isPresent()
                    ? files.fromTree(Json.MAPPER.readTree(Json.pretty(tree.get())))
                    : Json.MAPPER
                            .readValue(Json.pretty(parameters), parameters.getClass())
                            .restore();
        } catch (JsonProcessingException e) {
            return Outcome.failed("its parameters do not read back (" + e.getOriginalMessage()
                    + "). Use a record of numbers, arrays, lists and records");
        }
        return digest(loaded, stage).equals(digest(fit.proposal, stage))
                ? Outcome.passed("a loaded proposal gives the same draws and densities, bit for bit")
                : Outcome.failed(
                        "a loaded proposal gives other draws or densities. Look for a number that parameters leaves out, or that restore works out anew");
    }
}
