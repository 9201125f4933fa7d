package org.em2c.core.internal.space;

import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.api.Target;

/**
 * The change of variables between a target's own coordinates x and the unbounded scale u that samplers work on. That
 * scale has the free coordinates alone: not the fixed ones, nor the last of a simplex.
 */
public final class Space {
    /** A point this far out comes from a diverged trajectory. It has zero density, and the target never sees it. */
    public static final double FAR = 1e100;

    private final Box box;
    private final Kinds kinds;
    private final List<String> names;
    private final List<Circle> circles;
    private final List<Transform> transforms = new ArrayList<>();
    private final int[] free;

    /**
     * Points in the user's coordinates.
     *
     * @param logJacobian log |dx/du| of block b of point i, at {@code b * size + i}
     * @param lost whether x(u) rounds onto a bound or lies too far out. The point given is then only the nearest one
     *     that can be represented, and must count as zero density: its Jacobian belongs to another
     */
    public record Image(Points points, double[] logJacobian, boolean[] lost) {}

    /** Makes the space that cuts each circle at its bounds. */
    public Space(Box box, Kinds kinds, List<String> names) {
        this(
                box,
                kinds,
                names,
                kinds.periodic().stream()
                        .map(box::interval)
                        .map(range -> new Circle(range, range.middle(), 1))
                        .toList());
    }

    private Space(Box box, Kinds kinds, List<String> names, List<Circle> circles) {
        kinds.check(box, names);
        this.box = box;
        this.kinds = kinds;
        this.names = names;
        this.circles = circles;
        for (int j = 0; j < box.dimension(); j++) {
            int angle = kinds.periodic().indexOf(j);
            if (angle >= 0) transforms.add(new Transform.Single(j, circles.get(angle)));
            else if (box.isFixed(j)) transforms.add(new Transform.Fixed(j, box.lower()[j]));
            else if (box.interval(j).bounds() > 0 && !kinds.isGrouped(j))
                transforms.add(new Transform.Single(j, box.interval(j)));
        }
        kinds.ordered().forEach(group -> transforms.add(Ordered.of(array(group), box)));
        kinds.simplex().forEach(group -> transforms.add(new Simplex(array(group))));
        free = IntStream.range(0, box.dimension())
                .filter(j -> !box.isFixed(j) && balancing(j) != j)
                .toArray();
        if (free.length == 0)
            throw new InvalidInputException("lower", "equal bounds fix every coordinate, so nothing is left to sample");
    }

    /** Returns a target's space, or throws {@link InvalidInputException} if its bounds and kinds do not fit. */
    public static Space of(Target target) {
        return new Space(Box.of(target), Kinds.of(target), target.names());
    }

    /** Returns the space of bounds alone. */
    public static Space of(Box box) {
        return new Space(
                box,
                Kinds.NONE,
                IntStream.rangeClosed(1, box.dimension()).mapToObj(j -> "x" + j).toList());
    }

    /** Returns this space with each circle cut opposite a centre, and unrolled over so many turns. */
    public Space centredAt(double[] centres, int turns) {
        return new Space(
                box,
                kinds,
                names,
                IntStream.range(0, circles.size())
                        .mapToObj(c -> new Circle(circles.get(c).range(), centres[c], turns))
                        .toList());
    }

    public Box box() {
        return box;
    }

    public Kinds kinds() {
        return kinds;
    }

    public List<String> names() {
        return names;
    }

    /** Returns the circle of each periodic coordinate. */
    public List<Circle> circles() {
        return circles;
    }

    /** Returns the point opposite the cut of each circle. */
    public double[] centres() {
        return circles.stream().mapToDouble(Circle::centre).toArray();
    }

    /** Returns the number of free coordinates, which is the dimension of the unbounded scale. */
    public int dimension() {
        return free.length;
    }

    /** Returns the user's coordinate that a free one stands for. */
    public int userCoordinate(int k) {
        return free[k];
    }

    /** Returns the free coordinate that stands for one of the user's, or a negative number if none does. */
    public int freeCoordinate(int j) {
        return Arrays.binarySearch(free, j);
    }

    public boolean isFixed(int j) {
        return box.isFixed(j);
    }

    /** Returns whether x and u are the same. */
    public boolean isIdentity() {
        return transforms.isEmpty();
    }

    /** Returns whether each coordinate is free and mapped on its own, so that independent blocks stay so. */
    public boolean keepsBlocks() {
        return transforms.stream().allMatch(Transform.Single.class::isInstance);
    }

    /** Returns the last member of a coordinate's simplex, which moves against it, or −1 if it is on none. */
    public int balancing(int j) {
        for (List<Integer> group : kinds.simplex()) {
            if (group.contains(j)) return group.get(group.size() - 1);
        }
        return -1;
    }

    /** Returns how far one coordinate of a point can move, either way, within its bounds and its constraint. */
    public double room(double[] point, int j) {
        double room = Math.min(point[j] - box.lower()[j], box.upper()[j] - point[j]);
        if (balancing(j) >= 0) return Math.min(point[j], point[balancing(j)]);
        for (List<Integer> group : kinds.ordered()) {
            int k = group.indexOf(j);
            if (k > 0) room = Math.min(room, point[j] - point[group.get(k - 1)]);
            if (k >= 0 && k + 1 < group.size()) room = Math.min(room, point[group.get(k + 1)] - point[j]);
        }
        return room;
    }

    /** Maps points to the user's coordinates, with the Jacobian of each of so many equal blocks. */
    public Image image(Points unbounded, int blocks) {
        Points x = expand(unbounded);
        int size = x.size();
        double[] logJacobian = new double[blocks * size];
        boolean[] lost = farPoints(unbounded);
        for (Transform transform : transforms) {
            int block = transform.coordinates()[0] / (box.dimension() / blocks);
            for (int i = 0; i < size; i++) {
                logJacobian[block * size + i] += transform.toUser(x, i);
                lost[i] |= transform.confine(x, i);
            }
        }
        return new Image(x, logJacobian, lost);
    }

    /** Returns which points have a coordinate that is NaN or at least {@link #FAR} from the origin. */
    public static boolean[] farPoints(Points points) {
        boolean[] far = new boolean[points.size()];
        double[] values = points.values();
        if (!(LANES.dot(values, 0, values, 0, values.length) < FAR * FAR)) {
            for (int at = 0; at < values.length; at++) far[at % far.length] |= !(Math.abs(values[at]) < FAR);
        }
        return far;
    }

    /** Returns a copy of points in the user's coordinates, strictly inside the bounds. */
    public Points toUser(Points unbounded) {
        return isIdentity() ? unbounded.copy() : image(unbounded, 1).points();
    }

    /** Returns a copy of points on the unbounded scale. Only those that the space {@link #contains} have a meaning. */
    public Points toUnbounded(Points user) {
        return compress(inverse(user));
    }

    /** Returns which points lie strictly inside the bounds, and keep the constraints to about six digits. */
    public boolean[] contains(Points user) {
        double[] values = inverse(user).values();
        boolean[] inside = new boolean[user.size()];
        Arrays.fill(inside, true);
        for (int at = 0; at < values.length; at++) inside[at % inside.length] &= Double.isFinite(values[at]);
        return inside;
    }

    /** Returns a copy of points in which any that has rounded onto a bound is moved just inside it. */
    Points confine(Points user) {
        Points x = user.copy();
        for (Transform transform : transforms) {
            for (int i = 0; i < x.size(); i++) transform.confine(x, i);
        }
        return x;
    }

    /** Writes the gradient of the density on the unbounded scale, from one in x, which it overwrites. */
    public void pullBack(Points unbounded, Points user, Points gradient, Points into) {
        Points u = expand(unbounded);
        for (Transform transform : transforms) {
            for (int i = 0; i < u.size(); i++) transform.pullBack(u, user, gradient, i);
        }
        System.arraycopy(compress(gradient).values(), 0, into.values(), 0, into.values().length);
    }

    List<Transform> transforms() {
        return transforms;
    }

    /** Returns u(x), in all the user's coordinates. */
    Points inverse(Points user) {
        Points u = user.copy();
        for (Transform transform : transforms) {
            for (int i = 0; i < u.size(); i++) transform.toUnbounded(u, i);
        }
        return u;
    }

    private Points expand(Points unbounded) {
        int size = unbounded.size();
        Points all = new Points(box.dimension(), size);
        for (int k = 0; k < free.length; k++)
            System.arraycopy(unbounded.values(), k * size, all.values(), free[k] * size, size);
        return all;
    }

    private Points compress(Points all) {
        if (free.length == all.dimension()) return all;
        int size = all.size();
        Points unbounded = new Points(free.length, size);
        for (int k = 0; k < free.length; k++)
            System.arraycopy(all.values(), free[k] * size, unbounded.values(), k * size, size);
        return unbounded;
    }

    private static int[] array(List<Integer> group) {
        return group.stream().mapToInt(Integer::intValue).toArray();
    }
}
