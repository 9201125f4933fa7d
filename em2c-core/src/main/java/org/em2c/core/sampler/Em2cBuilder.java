package org.em2c.core.sampler;

import org.em2c.api.Family;
import org.em2c.api.Kernel;
import org.em2c.api.Numbers;
import org.jspecify.annotations.Nullable;

/** Builds an {@link Em2c}, whose components describe each setting. Each setter changes this builder and returns it. */
public final class Em2cBuilder {
    private @Nullable Integer particles;
    private @Nullable Integer iterations;
    private Numbers epsilon;
    private Numbers lambda;
    private Em2c.LambdaRule lambdaRule;
    private double essFloor;
    private Em2c.Resampling resampling;
    private Em2c.Output output;
    private Kernel kernel;
    private @Nullable Kernel localMove;
    private Family family;
    private Em2c.Explorer explorer;

    Em2cBuilder(Em2c from) {
        particles = from.particles();
        iterations = from.iterations();
        epsilon = from.epsilon();
        lambda = from.lambda();
        lambdaRule = from.lambdaRule();
        essFloor = from.essFloor();
        resampling = from.resampling();
        output = from.output();
        kernel = from.kernel();
        localMove = from.localMove();
        family = from.family();
        explorer = from.explorer();
    }

    /** Sets N. */
    public Em2cBuilder particles(int value) {
        particles = value;
        return this;
    }

    /** Sets T. */
    public Em2cBuilder iterations(int value) {
        iterations = value;
        return this;
    }

    /** Sets ε: one number, or one for each iteration. */
    public Em2cBuilder epsilon(double... values) {
        epsilon = Numbers.of(values);
        return this;
    }

    /** Sets λ: one number, or one for each iteration. */
    public Em2cBuilder lambda(double... values) {
        lambda = Numbers.of(values);
        return this;
    }

    /** Sets how λ is chosen. */
    public Em2cBuilder lambdaRule(Em2c.LambdaRule value) {
        lambdaRule = value;
        return this;
    }

    /** Sets the floor of the effective sample size, as a share of the particles. */
    public Em2cBuilder essFloor(double value) {
        essFloor = value;
        return this;
    }

    /** Sets how particles are resampled. */
    public Em2cBuilder resampling(Em2c.Resampling value) {
        resampling = value;
        return this;
    }

    /** Sets what the draws are. */
    public Em2cBuilder output(Em2c.Output value) {
        output = value;
        return this;
    }

    /** Sets the exploration kernel. */
    public Em2cBuilder kernel(Kernel value) {
        kernel = value;
        return this;
    }

    /** Sets the local move. */
    public Em2cBuilder localMove(Kernel value) {
        localMove = value;
        return this;
    }

    /** Sets the family of proposals. */
    public Em2cBuilder family(Family value) {
        family = value;
        return this;
    }

    /** Sets what explores: the kernel, or the search for modes. */
    public Em2cBuilder explorer(Em2c.Explorer value) {
        explorer = value;
        return this;
    }

    /** Returns the sampler. Ranges are checked when it is run. */
    public Em2c build() {
        return new Em2c(
                particles,
                iterations,
                epsilon,
                lambda,
                lambdaRule,
                essFloor,
                resampling,
                output,
                kernel,
                localMove,
                family,
                explorer);
    }
}
