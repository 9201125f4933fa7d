package org.em2c.core.toolkit;

import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.pow;

import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import org.em2c.api.Kernel;
import org.em2c.api.Setting;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;

/** The one rule by which step sizes adapt: a damped Newton step on the log odds of the acceptance rate. */
final class StepAdaptation {
    /** The log odds of acceptance fall about 2.5 times as fast as the log of the step size rises. */
    private static final double NEWTON_EXPONENT = 0.4;

    /** The limits of one change. Too long a step wastes all that it costs, so shrinking may go faster. */
    private static final double MOST_SHRINKAGE = 0.1;

    private static final double MOST_GROWTH = 4;

    private final Tunable kernel;
    private final Traits target;
    private double lowest = 1e-150;
    private double highest = 1e50;

    StepAdaptation(Tunable kernel, Traits target) {
        this.kernel = kernel;
        this.target = target;
        RecordComponent[] settings = kernel.getClass().getRecordComponents();
        for (int s = 0; settings != null && s < settings.length; s++) {
            Setting range = settings[s].getAnnotation(Setting.class);
            if (range != null && isStepSize(settings[s])) {
                lowest = Math.max(lowest, Math.max(range.min(), Math.nextUp(range.above())));
                highest = Math.min(highest, range.max());
            }
        }
    }

    /** Returns whether a kernel leaves its step size to the sampler. */
    static boolean isOpen(Kernel kernel) {
        return kernel instanceof Tunable tunable && tunable.stepSize() == null;
    }

    /** Returns the step size to begin with, on a target whose coordinates have about the given standard deviation. */
    double first(double scale) {
        return clamp(kernel.firstStepSize(scale, target), lowest, highest);
    }

    /** Returns the next step size. A gain of 1 is the whole Newton step, and less averages over noise. */
    double next(double stepSize, double acceptance, double gain) {
        if (Double.isNaN(acceptance)) return stepSize;
        double ratio = odds(clamp(acceptance, 1e-6, 1 - 1e-6)) / odds(kernel.targetAcceptance(target));
        return clamp(
                stepSize * pow(clamp(pow(ratio, NEWTON_EXPONENT), MOST_SHRINKAGE, MOST_GROWTH), gain), lowest, highest);
    }

    /** The setting may have any name: it is the open one that {@code withStepSize} fills. */
    private boolean isStepSize(RecordComponent setting) {
        if (setting.getName().equals("stepSize")) return true;
        if (setting.getType() != Double.class) return false;
        try {
            Method accessor = setting.getAccessor();
            accessor.trySetAccessible();
            Setting range = setting.getAnnotation(Setting.class);
            double trial = clamp(1, Math.max(range.min(), Math.nextUp(range.above())), range.max());
            return accessor.invoke(kernel) == null
                    && Double.valueOf(trial).equals(accessor.invoke(kernel.withStepSize(trial)));
        } catch (ReflectiveOperationException | IllegalArgumentException e) {
            return false;
        }
    }

    private static double odds(double probability) {
        return probability / (1 - probability);
    }
}
