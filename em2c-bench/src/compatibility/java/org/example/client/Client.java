package org.example.client;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.em2c.api.Cost;
import org.em2c.api.DifferentiablePointTarget;
import org.em2c.api.ExactDraws;
import org.em2c.api.Family;
import org.em2c.api.FamilyProvider;
import org.em2c.api.InvalidInputException;
import org.em2c.api.KernelProvider;
import org.em2c.api.KnownLogZ;
import org.em2c.api.Metric;
import org.em2c.api.MetricProvider;
import org.em2c.api.Plan;
import org.em2c.api.PointKernel;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Sampler;
import org.em2c.api.SamplerProvider;
import org.em2c.api.Setting;
import org.em2c.api.Stage;
import org.em2c.api.Start;
import org.em2c.api.State;
import org.em2c.api.TargetProvider;
import org.em2c.api.Traits;
import org.em2c.api.Truth;
import org.em2c.api.Tunable;
import org.em2c.baselines.Ais;
import org.em2c.baselines.Chain;
import org.em2c.baselines.Digs;
import org.em2c.baselines.Nuts;
import org.em2c.baselines.Pt;
import org.em2c.baselines.Smc;
import org.em2c.bench.Verification;
import org.em2c.core.Components;
import org.em2c.core.Model;
import org.em2c.core.Proposals;
import org.em2c.core.Sampling;
import org.em2c.core.check.Conformance;
import org.em2c.core.result.Result;
import org.em2c.core.sampler.Auto;
import org.em2c.core.sampler.Em2c;
import org.em2c.families.flow.SplineFlow;
import org.em2c.families.mixture.GaussianMixture;
import org.em2c.kernels.Hmc;
import org.em2c.kernels.Isir;
import org.em2c.kernels.Mala;
import org.em2c.kernels.RandomWalk;
import org.em2c.kernels.Ula;

/** A program written against release 1.0, with a plugin of each kind. It must keep working as it is. */
public final class Client {
    private Client() {}

    /** Takes a folder of stored results, and a file to write. */
    public static void main(String[] args) {
        List<Sampler> samplers = List.of(
                new Auto(),
                new Auto(false),
                Em2c.builder()
                        .particles(500)
                        .kernel(new Ula(0.1, 2))
                        .localMove(new Walk(null, 1))
                        .family(new GaussianMixture(2, null))
                        .build(),
                Em2c.builder()
                        .iterations(3)
                        .family(new SplineFlow(1, 1, 4, 4, 1, 256, 1e-3))
                        .build(),
                Em2c.builder()
                        .lambda(0.5)
                        .epsilon(0.7)
                        .essFloor(0.2)
                        .family(new Shifts())
                        .build(),
                new Chain(new RandomWalk(null, 1)),
                new Chain(new Isir(null, 1, 4), 8, null, null),
                new Nuts(4, 200, 8, 0.8),
                new Ais(new Mala(null, 1), null, null, 2),
                new Smc(new Hmc(null, 1, 4), null, 0.8),
                new Pt(null, 4, null),
                new Digs(null, null, null, 2, 0.1, 0.9, 1, 2, null),
                Components.sampler("{type: mala, chains: 8}"),
                new Walkers());
        for (Sampler sampler : samplers) {
            Result result = Sampling.of(new Normal(1))
                    .start(Start.normal(0, 2))
                    .sampler(sampler)
                    .budget(100_000)
                    .draws(1000)
                    .seed(2)
                    .threads(2)
                    .run();
            require(Math.abs(result.expectation(x -> x[0]).value() - 1) < 0.3, "the mean by " + sampler);
            require(result.draws().size() == 1000 && result.evaluations().total() <= 100_000, "the size of " + sampler);
        }

        Model exponential = Model.of(1, x -> -x[0])
                .withGradient(x -> new double[] {-1})
                .withBounds(0, 0, Double.POSITIVE_INFINITY)
                .withNames("time");
        Result result = Sampling.of(exponential).sampler("auto").budget(50_000).run();
        require(Math.abs(result.estimates().logZ()) < 0.1 && result.names().equals(List.of("time")), "log Z");
        Proposals.save(result, Path.of(args[1]));
        Proposal saved = Proposals.load(Path.of(args[1]));
        require(
                Proposals.draw(saved, 10, 1).get(0, 0) > 0 && Math.abs(Proposals.logDensity(saved, 1) + 1) < 0.5,
                "the proposal");
        require(
                !Sampling.of(exponential)
                        .start(saved)
                        .budget(5000)
                        .run()
                        .digest()
                        .isEmpty(),
                "a start from it");

        try {
            Sampling.of(Components.target("gm4").open()).budget(1).run();
            require(false, "a refusal");
        } catch (InvalidInputException e) {
            require(e.getMessage().contains("budget"), "the reason for a refusal");
        }

        Conformance.metric(new Offset()).seed(3).run().assertPassed();
        require(
                Verification.of(Path.of(args[0]))
                                .seeds(1)
                                .statistical(true)
                                .run()
                                .all()
                                .size()
                        == 3,
                "a verification");
    }

    private static void require(boolean holds, String what) {
        if (!holds) throw new AssertionError(what + " is wrong");
    }

    public record Normal(
            @Setting(help = "The mean.", byDefault = "1") double mean)
            implements DifferentiablePointTarget, ExactDraws, KnownLogZ {
        @Override
        public int dimension() {
            return 1;
        }

        @Override
        public double logDensity(double[] x) {
            return -(x[0] - mean) * (x[0] - mean) / 2;
        }

        @Override
        public double[] gradient(double[] x) {
            return new double[] {mean - x[0]};
        }

        @Override
        public void draw(RandomStream random, Points into) {
            Arrays.setAll(into.values(), i -> mean + random.normal());
        }

        @Override
        public double logZ() {
            return StrictMath.log(2 * Math.PI) / 2;
        }
    }

    public record Walk(
            @Setting(help = "The scale.", above = 0) Double stepSize,

            @Setting(help = "Steps.", byDefault = "1", min = 1, max = 100)
            int steps)
            implements PointKernel, Tunable {
        @Override
        public State step(State current, RandomStream random) {
            State proposed = current.at(Arrays.stream(current.position())
                    .map(x -> x + stepSize * random.normal())
                    .toArray());
            return StrictMath.log(random.uniform()) < proposed.logDensity() - current.logDensity() ? proposed : current;
        }

        @Override
        public Cost cost() {
            return new Cost(1, 0);
        }

        @Override
        public boolean isInvariant() {
            return true;
        }

        @Override
        public Tunable withStepSize(double value) {
            return new Walk(value, steps);
        }

        @Override
        public double targetAcceptance(Traits target) {
            return 0.4;
        }
    }

    public record Shifts() implements Family {
        @Override
        public Proposal fit(Points sample, Proposal previous, Stage stage) {
            return new Shift(mean(sample));
        }
    }

    public record Shift(double mean) implements Proposal, Proposal.Parameters {
        @Override
        public int dimension() {
            return 1;
        }

        @Override
        public void draw(RandomStream random, Points into) {
            new Normal(mean).draw(random, into);
        }

        @Override
        public void logDensity(Points points, double[] into) {
            Normal normal = new Normal(mean);
            Arrays.setAll(into, i -> normal.logDensity(points.point(i)) - normal.logZ());
        }

        @Override
        public Optional<Proposal.Parameters> parameters() {
            return Optional.of(this);
        }

        @Override
        public Proposal restore() {
            return this;
        }
    }

    public record Walkers() implements Sampler {
        @Override
        public Sample sample(Run run) {
            Population walkers = Population.draw(run.target(), run.start(), run.draws(), run.stage("start", 0));
            double acceptance =
                    walkers.move(new Walk(2.0, 1), (int) (run.remaining() / run.draws()) - 1, run.stage("move", 0));
            run.report(0, Map.of("acceptance", acceptance), walkers::points);
            return Sample.of(walkers.points()).withStatistic("acceptance", acceptance);
        }

        @Override
        public long nominalCost(Plan plan) {
            return plan.budget().orElseThrow();
        }

        @Override
        public OptionalLong defaultBudget() {
            return OptionalLong.of(100_000);
        }
    }

    public record Offset() implements Metric {
        @Override
        public double score(Sample sample, Truth truth) {
            return Math.abs(mean(sample.draws()) - mean(truth.reference().orElseThrow()));
        }
    }

    private static double mean(Points points) {
        return Arrays.stream(points.coordinate(0)).average().orElseThrow();
    }

    public static final class NormalPlugin extends TargetProvider {
        public NormalPlugin() {
            super("client-normal", "A unit normal.", Normal.class);
        }
    }

    public static final class WalkPlugin extends KernelProvider {
        public WalkPlugin() {
            super("client-walk", "A random walk.", Walk.class);
        }
    }

    public static final class ShiftsPlugin extends FamilyProvider {
        public ShiftsPlugin() {
            super("client-shifts", "Unit normals.", Shifts.class, Shift.class);
        }
    }

    public static final class WalkersPlugin extends SamplerProvider {
        public WalkersPlugin() {
            super("client-walkers", "A walk for each draw.", Walkers.class);
        }
    }

    public static final class OffsetPlugin extends MetricProvider {
        public OffsetPlugin() {
            super("client-offset", "The error of the first mean.", Offset.class);
        }
    }
}
