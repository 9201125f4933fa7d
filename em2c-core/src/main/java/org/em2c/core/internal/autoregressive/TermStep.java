package org.em2c.core.internal.autoregressive;

import static java.util.Objects.requireNonNull;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.Stage;
import org.em2c.core.internal.autoregressive.Parameter.Kind;
import org.em2c.core.internal.numerics.RowProducts;
import org.em2c.core.internal.numerics.VectorOps;

/**
 * A natural-gradient step in every parameter of a component but its dense slopes. The Fisher information has one small
 * block for each conditional. Terms that the sample calls for beyond its noise are added on the way.
 */
final class TermStep implements Mismatch.Step {
    /** A new term's squared gradient must be so many times its noise. Chance does that once in 600 times. */
    private static final double ENTRY = 10;

    /** And it must lower the divergence by this over the dimension. Less gives more terms, and slower densities. */
    private static final double LEAST_GAIN = 0.01;

    /** The most terms that one step adds to a conditional, and the most that it may have. */
    private static final int NEW_TERMS = 3, MOST_TERMS = 16;

    /** Polynomials in an earlier coordinate are tried where a χ² statistic of its effect passes this. */
    private static final double LEAST_EVIDENCE = 9;

    /** Polynomials read so many such coordinates, times those with the steepest slopes. */
    private static final int CURVED_PARENTS = 2, STEEP_PARENTS = 3;

    /** The information of each parameter is raised by this share, which steadies those that are nearly collinear. */
    private static final double RIDGE = 1e-5;

    private final Mismatch mismatch;
    private final boolean mayGrow;
    private final double[][] clipped;
    private final double[] ones;
    private final List<Change> changes;
    private final double kept;

    /** The step of one conditional, with its squared length and what noise alone would give. */
    private record Change(List<Parameter> parameters, double[] amounts, double signal, double noise) {}

    /** The rows by which a parameter's monomial is multiplied to give its scores, and its terms of the gradient. */
    private record Basis(double[] scores, double[] contributions) {
        Basis times(double[] row) {
            return new Basis(VectorOps.product(scores, row), VectorOps.product(contributions, row));
        }

        Basis plus(Basis other) {
            return new Basis(
                    VectorOps.along(scores, 1, other.scores), VectorOps.along(contributions, 1, other.contributions));
        }
    }

    TermStep(Mismatch mismatch, boolean mayGrow, Stage stage) {
        this.mismatch = mismatch;
        this.mayGrow = mayGrow;
        List<ConditionalGaussian> laws = mismatch.component().conditionals();
        int d = laws.size();
        clipped = new double[d][];
        ones = VectorOps.filled(mismatch.weights().length, 1);
        double[][] linear = new double[d][], curved = new double[d][];
        for (int p = 0; p < d; p++) {
            clipped[p] = laws.get(p).clip(mismatch.u()[p]);
            linear[p] = mismatch.standard(clipped[p]);
            curved[p] = mismatch.standard(VectorOps.product(linear[p], linear[p]));
        }
        double[][] evidence = evidence(linear, curved);
        double[] roots = Arrays.stream(mismatch.weights()).map(Math::sqrt).toArray();
        changes = stage.map(d, p -> change(p, evidence[p], roots));
        // Steps are shrunk by their noise, as by James and Stein. With densities alone, all conditionals share theirs.
        kept = mismatch.usesGradient()
                ? 1
                : ShrunkFit.keptShare(
                        changes.stream().mapToDouble(Change::signal).reduce(0, Double::sum),
                        changes.stream().mapToDouble(Change::noise).reduce(0, Double::sum));
    }

    @Override
    public AutoregressiveGaussian at(double share) {
        List<ConditionalGaussian> laws = new ArrayList<>();
        for (ConditionalGaussian before : mismatch.component().conditionals()) {
            Change change = changes.get(laws.size());
            ConditionalGaussian law = before;
            for (int a = 0; a < change.amounts.length; a++)
                law = change.parameters.get(a).changed(law, kept * share * change.amounts[a]);
            laws.add(law);
        }
        return new AutoregressiveGaussian(mismatch.component().frame(), laws);
    }

    /** Returns, for each conditional and each of its parents, a χ² statistic of a bend or a change of scale. */
    private double[][] evidence(double[][] linear, double[][] curved) {
        int d = linear.length;
        double[][] ofMean = new double[d][], ofScale = new double[d][];
        for (int p = 0; p < d; p++) {
            double[] z = mismatch.z()[p], factors = mismatch.factors()[p];
            ofMean[p] = unit(mismatch.usesGradient() ? factors : VectorOps.product(factors, z));
            ofScale[p] = unit(VectorOps.product(
                    factors, mismatch.usesGradient() ? z : VectorOps.scaled(VectorOps.product(z, z), 1, 1)));
        }
        double[][] bends = mismatch.component().dotsWithParents(ofMean, curved),
                funnels = mismatch.component().dotsWithParents(ofScale, linear),
                waists = mismatch.component().dotsWithParents(ofScale, curved);
        double[][] evidence = new double[d][];
        for (int p = 0; p < d; p++) {
            evidence[p] = new double[mismatch.component().conditionals().get(p).slopes().length];
            for (int a = 0; a < evidence[p].length; a++)
                evidence[p][a] = square(bends[p][a]) + square(funnels[p][a]) + square(waists[p][a]);
        }
        return evidence;
    }

    private static double[] unit(double[] row) {
        double length = Math.sqrt(VectorOps.dot(row, row));
        return VectorOps.scaled(row, 0, length > 0 ? 1 / length : 0);
    }

    private Change change(int place, double[] evidence, double[] roots) {
        ConditionalGaussian law = mismatch.component().conditionals().get(place);
        int[] curved = IntStream.concat(
                        Arrays.stream(VectorOps.descendingOrder(evidence))
                                .limit(CURVED_PARENTS)
                                .filter(a -> evidence[a] > LEAST_EVIDENCE)
                                .map(law::parent),
                        law.logScale().stream().flatMapToInt(term -> Arrays.stream(term.factors())))
                .distinct()
                .limit(CURVED_PARENTS + 1)
                .toArray();
        int[] steep = curved.length == 0
                ? curved
                : Arrays.stream(VectorOps.descendingOrder(VectorOps.product(law.slopes(), law.slopes())))
                        .limit(STEEP_PARENTS)
                        .map(law::parent)
                        .toArray();
        int[] sparse = law.parents();
        int[] linear = sparse != null
                ? sparse
                : Stream.of(Arrays.stream(curved), Arrays.stream(steep), law.polynomialParents())
                        .flatMapToInt(part -> part)
                        .distinct()
                        .toArray();
        Set<Parameter> all = Parameter.allOf(law, linear);
        int held = all.size();
        if (mayGrow && law.extraTerms() < MOST_TERMS) all.addAll(candidates(law, curved, steep, linear));
        List<Parameter> parameters = List.copyOf(all);

        ResidualMap.Effects effects = law.shape().effects(mismatch.z()[place]);
        Map<Kind, Basis> bases = bases(place, effects, roots);
        int count = parameters.size();
        double[][] scores = new double[count][];
        double[] gradient = new double[count + 1], noise = new double[count];
        for (int a = 0; a < count; a++) {
            Parameter parameter = parameters.get(a);
            Basis basis = requireNonNull(bases.get(parameter.kind()));
            for (int q : parameter.factors())
                basis = basis.times(parameter.kind() == Kind.SLOPE ? mismatch.u()[q] : clipped[q]);
            scores[a] = basis.scores;
            gradient[a] = VectorOps.dot(basis.contributions, ones);
            noise[a] = VectorOps.dot(basis.contributions, basis.contributions);
        }
        Change whole = solve(parameters, held, RowProducts.dots(scores, scores), gradient, noise);
        double shrinkage = mismatch.usesGradient() ? ShrunkFit.keptShare(whole.signal, whole.noise) : 1;
        double damping = shrinkage * mismatch.damping(place, effects, square(shrinkage) * whole.signal);
        double[] amounts = VectorOps.scaled(whole.amounts, 0, damping);
        amounts[parameters.indexOf(Parameter.of(Kind.LOG_SCALE))] += shrinkage * mismatch.narrowing(place, effects);
        return Double.isFinite(VectorOps.sum(amounts) + whole.signal + whole.noise)
                ? new Change(parameters, amounts, square(damping) * whole.signal, square(damping) * whole.noise)
                : new Change(List.of(), new double[0], 0, 0);
    }

    private static List<Parameter> candidates(ConditionalGaussian law, int[] curved, int[] steep, int[] linear) {
        List<Parameter> all = new ArrayList<>(List.of(Parameter.of(Kind.SKEW), Parameter.of(Kind.TAIL)));
        for (int q : curved) {
            all.add(Parameter.of(Kind.LOG_SCALE, q));
            if (SparseFit.isEffect(law)) continue;
            all.addAll(List.of(Parameter.of(Kind.LOG_SCALE, q, q), Parameter.of(Kind.SHIFT, q, q, q)));
            for (int r : curved) all.add(Parameter.of(Kind.SHIFT, q, r));
            for (int r : steep) all.add(Parameter.of(Kind.SHIFT, q, r));
        }
        if (law.logScale().size() > 1) {
            all.addAll(List.of(Parameter.of(Kind.PRECISION), Parameter.of(Kind.PULL)));
            for (int q : linear) all.add(Parameter.of(Kind.PULL, q));
        }
        return all;
    }

    /**
     * Returns the basis of each kind of parameter that a conditional has or may get. Scores carry the weights' roots.
     */
    private Map<Kind, Basis> bases(int place, ResidualMap.Effects effects, double[] roots) {
        ConditionalGaussian law = mismatch.component().conditionals().get(place);
        Function<ResidualMap.Effect, Basis> of =
                effect -> new Basis(VectorOps.product(effect.score(), roots), mismatch.contributions(place, effect));
        double[] scales = law.scales(clipped, roots.length);
        Basis mean = of.apply(effects.shift()).times(VectorOps.quotient(ones, scales)),
                scale = of.apply(effects.logScale());
        Map<Kind, Basis> bases = new EnumMap<>(Map.of(
                Kind.SLOPE,
                mean,
                Kind.SHIFT,
                mean,
                Kind.LOG_SCALE,
                scale,
                Kind.SKEW,
                of.apply(effects.skew()),
                Kind.TAIL,
                of.apply(effects.tail())));
        if (law.hasConstantScale() && law.pull().isEmpty()) return bases;
        // The pull grows with σ², so a change of scale moves the mean too.
        Basis logSigma = scale.plus(mean.times(VectorOps.scaled(law.pulled(clipped, scales), 0, 2)));
        double[] variances = VectorOps.product(scales, scales);
        bases.put(Kind.LOG_SCALE, logSigma.times(law.scaleResponse(scales)));
        bases.put(Kind.PRECISION, logSigma.times(VectorOps.scaled(variances, 0, -0.5)));
        bases.put(Kind.PULL, mean.times(variances));
        return bases;
    }

    /** Solves for the first {@code held} parameters, and for those of the others that enter by forward selection. */
    private Change solve(
            List<Parameter> parameters, int held, double[][] information, double[] gradient, double[] noise) {
        int count = parameters.size();
        double[][] table = new double[count + 1][];
        table[count] = gradient;
        boolean[] free = new boolean[count];
        for (int a = 0; a < count; a++) {
            table[a] = VectorOps.concat(information[a], new double[] {gradient[a]});
            table[a][a] *= 1 + RIDGE;
            noise[a] /= information[a][a];
        }
        double totalNoise = 0;
        for (int step = 0; step < held + NEW_TERMS; step++) {
            int next = step < held ? step : entering(parameters, held, table, free, noise);
            if (next < 0 || !(table[next][next] > 0)) continue;
            StepwiseRegression.sweep(table, next, false);
            free[next] = true;
            totalNoise += noise[next];
        }
        double[] amounts = new double[count];
        Arrays.setAll(amounts, a -> free[a] ? table[a][count] : 0);
        return new Change(parameters, amounts, -table[count][count], totalNoise);
    }

    private int entering(List<Parameter> parameters, int held, double[][] table, boolean[] free, double[] noise) {
        int best = -1, count = free.length;
        double most = 2 * LEAST_GAIN / clipped.length;
        for (int a = held; a < count; a++) {
            double gain = square(table[a][count]) / table[a][a];
            if (free[a]
                    || (parameters.get(a).isPositive() && table[a][count] < 0)
                    || !(gain > Math.max(most, ENTRY * noise[a]))) continue;
            best = a;
            most = gain;
        }
        return best;
    }
}
