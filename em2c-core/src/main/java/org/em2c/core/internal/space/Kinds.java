package org.em2c.core.internal.space;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.em2c.api.Constrained;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Target;
import org.em2c.core.internal.text.Nearest;

/** Which coordinates are periodic, ordered or on a simplex, counted from 0. */
public record Kinds(List<Integer> periodic, List<List<Integer>> ordered, List<List<Integer>> simplex) {
    public static final Kinds NONE = new Kinds(List.of(), List.of(), List.of());

    /** Looks up the names that a target gives, and refuses one that is unknown. */
    public static Kinds of(Target target) {
        if (!(target instanceof Constrained given)) return NONE;
        List<String> names = target.names();
        return new Kinds(
                find("periodic", given.periodic(), names).stream().sorted().toList(),
                given.ordered().stream()
                        .map(group -> find("ordered", group, names))
                        .toList(),
                given.simplex().stream()
                        .map(group -> find("simplex", group, names))
                        .toList());
    }

    private static List<Integer> find(String key, List<String> group, List<String> names) {
        return group.stream()
                .map(name -> {
                    int j = names.indexOf(name);
                    if (j < 0) throw new InvalidInputException(key, Nearest.unknown("coordinate", name, names));
                    return j;
                })
                .toList();
    }

    /**
     * Throws {@link InvalidInputException}, naming the coordinate, unless these kinds fit each other and the bounds.
     */
    void check(Box box, List<String> names) {
        Map<Integer, String> taken = new HashMap<>();
        claim("periodic", periodic, taken, box, names);
        for (int j : periodic) {
            if (box.interval(j).bounds() < 2)
                throw problem("periodic", names.get(j), "needs a lower and an upper bound, which give its period");
        }
        for (List<Integer> group : ordered) {
            claimGroup("ordered", group, taken, box, names);
            double least = Double.NEGATIVE_INFINITY;
            for (int j : group) {
                least = Math.max(least, box.lower()[j]);
                if (!(least < box.upper()[j]))
                    throw problem(
                            "ordered",
                            names.get(j),
                            "must exceed " + least + ", but its upper bound is " + box.upper()[j]);
            }
        }
        for (List<Integer> group : simplex) {
            claimGroup("simplex", group, taken, box, names);
            for (int j : group) {
                if (box.lower()[j] > 0 || box.upper()[j] < 1)
                    throw problem("simplex", names.get(j), "ranges from 0 to 1, and can have no tighter bounds");
            }
        }
    }

    /** Returns whether a coordinate is tied to others. */
    boolean isGrouped(int j) {
        return Stream.concat(ordered.stream(), simplex.stream()).anyMatch(group -> group.contains(j));
    }

    private static void claimGroup(
            String key, List<Integer> group, Map<Integer, String> taken, Box box, List<String> names) {
        if (group.size() < 2) {
            throw new InvalidInputException(
                    key,
                    "a group needs two coordinates or more, and this one has "
                            + (group.isEmpty() ? "none" : "only '" + Nearest.brief(names.get(group.get(0))) + "'"));
        }
        claim(key, group, taken, box, names);
    }

    private static void claim(
            String key, List<Integer> group, Map<Integer, String> taken, Box box, List<String> names) {
        for (int j : group) {
            String before = taken.put(j, key);
            if (before != null)
                throw problem(
                        key, names.get(j), "is already in `" + before + "`. A coordinate can be in one group, once");
            if (box.isFixed(j))
                throw problem(key, names.get(j), "is fixed by its equal bounds, so it can be in no group");
        }
    }

    private static InvalidInputException problem(String key, String name, String what) {
        return new InvalidInputException(key, "'" + Nearest.brief(name) + "' " + what);
    }
}
