package org.em2c.core.internal.groups;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.jspecify.annotations.Nullable;

/** A product of proposals, each over its own group of coordinates. */
public final class ProductProposal implements Proposal {
    private final List<Factor> factors;
    private final @Nullable Parameters parameters;
    private final int dimension;

    /**
     * The proposal of one group.
     *
     * @param coordinates the group, counted from 0
     * @param proposal its proposal
     */
    public record Factor(int[] coordinates, Proposal proposal) {}

    private ProductProposal(List<Factor> factors, @Nullable Parameters parameters) {
        this.factors = List.copyOf(factors);
        this.parameters = parameters;
        dimension =
                factors.stream().mapToInt(factor -> factor.coordinates().length).sum();
    }

    /**
     * Returns the product of factors, or the only factor itself.
     *
     * @param parameters the numbers by which one family saves the whole product, or null if none does
     * @throws IllegalArgumentException unless the factors hold each coordinate once
     */
    public static Proposal of(List<Factor> factors, @Nullable Parameters parameters) {
        int[] all = factors.stream()
                .flatMapToInt(factor -> Arrays.stream(factor.coordinates()))
                .toArray();
        int[] inOrder = IntStream.range(0, all.length).toArray();
        if (all.length == 0 || !Arrays.equals(Arrays.stream(all).sorted().toArray(), inOrder))
            throw new IllegalArgumentException("the groups must hold each coordinate once");
        if (factors.stream()
                .anyMatch(factor ->
                        factor.coordinates().length != factor.proposal().dimension()))
            throw new IllegalArgumentException("a group and its proposal differ in dimension");
        return factors.size() == 1 && Arrays.equals(all, inOrder)
                ? factors.get(0).proposal()
                : new ProductProposal(factors, parameters);
    }

    /** Returns the factors of a product, or any other proposal as the only one. */
    public static List<Factor> factors(Proposal proposal) {
        return proposal instanceof ProductProposal product
                ? product.factors
                : List.of(new Factor(IntStream.range(0, proposal.dimension()).toArray(), proposal));
    }

    /** Returns points that are put together from equally many points of each group. */
    public static Points join(List<int[]> groups, List<Points> parts) {
        Points all = new Points(
                groups.stream().mapToInt(group -> group.length).sum(),
                parts.get(0).size());
        for (int g = 0; g < groups.size(); g++) place(parts.get(g), groups.get(g), all);
        return all;
    }

    /** Writes the coordinates of a group into points of the whole space. */
    static void place(Points part, int[] coordinates, Points into) {
        int size = part.size();
        for (int j = 0; j < coordinates.length; j++)
            System.arraycopy(part.values(), j * size, into.values(), coordinates[j] * size, size);
    }

    @Override
    public int dimension() {
        return dimension;
    }

    @Override
    public void logDensity(Points points, double[] into) {
        double[] total = new double[points.size()];
        double[] part = new double[points.size()];
        for (Factor factor : factors) {
            factor.proposal().logDensity(Rows.points(Rows.of(points, factor.coordinates())), part);
            VectorOps.add(total, 1, part);
        }
        System.arraycopy(total, 0, into, 0, total.length);
    }

    @Override
    public void draw(RandomStream random, Points into) {
        for (Factor factor : factors) {
            Points part = new Points(factor.coordinates().length, into.size());
            factor.proposal().draw(random, part);
            place(part, factor.coordinates(), into);
        }
    }

    @Override
    public Optional<Parameters> parameters() {
        return Optional.ofNullable(parameters);
    }
}
