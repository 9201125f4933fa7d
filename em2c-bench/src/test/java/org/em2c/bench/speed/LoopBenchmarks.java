package org.em2c.bench.speed;

import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.em2c.api.Differentiable;
import org.em2c.api.ExactDraws;
import org.em2c.api.Family;
import org.em2c.api.Metric;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Sample;
import org.em2c.api.Stage;
import org.em2c.api.Start;
import org.em2c.api.Target;
import org.em2c.api.Truth;
import org.em2c.bench.internal.metrics.SlicedWasserstein;
import org.em2c.bench.internal.targets.PaperMixtures;
import org.em2c.core.Components;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.internal.space.Box;
import org.em2c.core.internal.space.ProductStart;
import org.em2c.core.toolkit.Weights;
import org.em2c.families.mixture.EmSteps;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The hot loops on one thread, with and without the Vector API. Each time is for one value, point, step or distance.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Fork(
        value = 1,
        jvmArgsAppend = {
            "--add-modules=jdk.incubator.vector",
            "-Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0",
            "-XX:+UseParallelGC",
            "-Xmn64m"
        })
public class LoopBenchmarks {
    private static final int CHUNK = 256;
    private static final int SAMPLE = 2000;
    private static final int FLOW_STEPS = 10;

    @Param({"always", "false"})
    public String vector;

    private final double[] logs = new double[CHUNK];
    private final double[] values = new double[CHUNK];
    private Stage stage;
    private RandomStream random;
    private Evaluation planar;
    private Evaluation wide;
    private Evaluation network;
    private Supplier<Object> planarStep;
    private Supplier<Object> wideStep;
    private Family flow;
    private Points rings;
    private Proposal trained;
    private Sample sample;
    private Truth truth;
    private Metric energy;

    private record Evaluation(Differentiable target, Points points, double[] logDensity, Points gradient) {
        Evaluation(Target target, Points points) {
            this((Differentiable) target, points, new double[points.size()], points.copy());
        }

        double[] run() {
            target.logDensityAndGradient(points, logDensity, gradient);
            return logDensity;
        }
    }

    private record Reference(Target target, Optional<Points> reference, Stage stage) implements Truth {}

    @Setup
    public void prepare() {
        System.setProperty("em2c.vector", vector);
        stage = Workers.serial(1);
        random = stage.random(0);
        Arrays.setAll(logs, i -> -30 * random.uniform());
        Target gm25 = new PaperMixtures.Gm25(2).open();
        Target gm200 = new PaperMixtures.HighDimensional(200).open();
        planar = new Evaluation(gm25, stage.draw((ExactDraws) gm25, CHUNK));
        wide = new Evaluation(gm200, stage.draw((ExactDraws) gm200, CHUNK));
        Points parameters = new Points(550, 1);
        random.normals(parameters.values());
        network = new Evaluation(Components.target("bnn").open(), parameters);
        planarStep = EmSteps.of(stage.draw((ExactDraws) gm25, SAMPLE), 25, false, stage);
        wideStep = EmSteps.of(stage.draw((ExactDraws) gm200, 8000), 10, true, stage);
        flow = Components.family("{type: spline-flow, epochs: 1}");
        rings = stage.draw((ExactDraws) Components.target("two-rings").open(), FLOW_STEPS * CHUNK);
        trained = flow.fit(rings, new ProductStart(Start.standard(), Box.open(2)), stage);
        Target gm4 = new PaperMixtures.Gm4(10).open();
        sample = Sample.of(stage.draw((ExactDraws) gm4, SAMPLE));
        truth = new Reference(gm4, Optional.of(stage.stage("reference", 0).draw((ExactDraws) gm4, SAMPLE)), stage);
        energy = Components.metric("energy");
    }

    @Benchmark
    @OperationsPerInvocation(CHUNK)
    public double[] exp() {
        System.arraycopy(logs, 0, values, 0, CHUNK);
        LANES.exp(values, 0, CHUNK);
        return values;
    }

    @Benchmark
    @OperationsPerInvocation(CHUNK)
    public double logSumExp() {
        return Weights.logSumExp(logs);
    }

    @Benchmark
    @OperationsPerInvocation(CHUNK)
    public double[] normal() {
        random.normals(values);
        return values;
    }

    @Benchmark
    @OperationsPerInvocation(CHUNK)
    public double[] mixtureGm25() {
        return planar.run();
    }

    @Benchmark
    @OperationsPerInvocation(CHUNK)
    public double[] mixture200() {
        return wide.run();
    }

    @Benchmark
    public Object emStepGm25() {
        return planarStep.get();
    }

    @Benchmark
    public Object emStep200() {
        return wideStep.get();
    }

    @Benchmark
    @OperationsPerInvocation(FLOW_STEPS)
    public Proposal flowStep() {
        return flow.fit(rings, trained, stage);
    }

    @Benchmark
    public double[] network() {
        return network.run();
    }

    @Benchmark
    public double sw2() {
        return new SlicedWasserstein(100).score(sample, truth);
    }

    @Benchmark
    public double energy() {
        return energy.score(sample, truth);
    }
}
