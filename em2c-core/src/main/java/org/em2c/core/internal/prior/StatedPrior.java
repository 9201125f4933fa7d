package org.em2c.core.internal.prior;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.space.Box;
import org.em2c.core.internal.space.Interval;
import org.em2c.core.internal.space.Kinds;
import org.em2c.core.internal.text.Nearest;

/** The product of what some statements say of each coordinate, normalised within its bounds and its constraint. */
public final class StatedPrior implements Proposal {
    private final List<String> names;
    private final Box box;
    private final Map<Integer, Statement> statements = new HashMap<>();
    private final List<Factor> factors = new ArrayList<>();
    private boolean normal = true;

    /** Reads statements, or throws {@link InvalidInputException} with the place {@code prior}. */
    public static StatedPrior of(List<String> lines, List<String> names, Box bounds, Kinds kinds) {
        try {
            return new StatedPrior(lines, names, bounds, kinds);
        } catch (InvalidInputException e) {
            throw e.inside("prior");
        }
    }

    private StatedPrior(List<String> lines, List<String> names, Box bounds, Kinds kinds) {
        this.names = names;
        box = new Box(bounds.lower().clone(), bounds.upper().clone());
        List<Statement> rest = new ArrayList<>();
        for (int n = 0; n < lines.size(); n++) {
            String line = lines.get(n);
            InvalidInputException.check("[" + n + "]", () -> assign(Statement.parse(line), rest));
        }
        if (rest.size() > 1) throw new InvalidInputException("has two statements for `" + Statement.REST + "`");
        for (int j = 0; j < names.size() && !rest.isEmpty(); j++) statements.putIfAbsent(j, rest.get(0));
        Set<Integer> grouped = new HashSet<>();
        for (List<Integer> group : kinds.simplex()) {
            addDirichlet(group);
            grouped.addAll(group);
        }
        for (List<Integer> group : kinds.ordered()) {
            addSorted(group);
            grouped.addAll(group);
        }
        for (int j = 0; j < names.size(); j++) {
            if (box.isFixed(j)) factors.add(new Factor.Constant(j, box.lower()[j]));
            else if (!grouped.contains(j)) addSorted(List.of(j));
        }
        normal &= grouped.isEmpty() && box.isOpen();
    }

    private void assign(Statement statement, List<Statement> rest) {
        if (!statement.family().equals(Statement.DIRICHLET)) {
            var unused = statement.distribution();
        }
        for (String name : statement.names()) {
            int j = names.indexOf(name);
            if (j < 0 && name.equals(Statement.REST)) rest.add(statement);
            else if (j < 0) throw new InvalidInputException(Nearest.unknown("coordinate", name, names));
            else if (statements.put(j, statement) != null) throw problem(j, "has a prior already");
        }
    }

    private Statement statement(int j) {
        Statement statement = statements.get(j);
        if (statement == null)
            throw problem(
                    j, "has none. Give it one, or give all that are left one by \"" + Statement.REST + " ~ ...\"");
        return statement;
    }

    private void addSorted(List<Integer> group) {
        if (group.isEmpty()) return;
        int first = group.get(0);
        Statement statement = statement(first);
        if (statement.family().equals(Statement.DIRICHLET))
            throw problem(first, "has a dirichlet, and so must be in a group of `simplex`");
        normal &= statement.family().equals("normal");
        Distribution whole = statement.distribution();
        for (int j : group) {
            box.lower()[j] = Math.max(box.lower()[j], whole.support().lower());
            box.upper()[j] = Math.min(box.upper()[j], whole.support().upper());
            if (!(box.lower()[j] < box.upper()[j])) throw problem(j, "has bounds that leave its prior no mass");
            if (!statement(j).agreesWith(statement) || !box.interval(j).equals(box.interval(first)))
                throw problem(j, "must have the same prior and bounds as the rest of its ordered group");
        }
        Interval bounds = box.interval(first);
        try {
            factors.add(new Factor.Sorted(array(group), whole.within(bounds)));
        } catch (InvalidInputException e) {
            throw problem(first, String.valueOf(e.getMessage()));
        }
    }

    private void addDirichlet(List<Integer> group) {
        double[] shapes = new double[group.size()];
        for (int k = 0; k < shapes.length; k++) {
            int j = group.get(k);
            Statement statement = statement(j);
            List<Double> given = statement.arguments();
            if (!statement.family().equals(Statement.DIRICHLET) || !statement.equals(statement(group.get(0))))
                throw problem(
                        j, "is on a simplex, whose members need one statement, such as \"p1, p2, p3 ~ dirichlet(1)\"");
            int place = given.size() == 1 ? 0 : statement.names().indexOf(names.get(j));
            if (place < 0
                    || (given.size() > 1
                            && (given.size() != shapes.length
                                    || statement.names().size() != shapes.length)))
                throw problem(j, "needs a dirichlet with one shape for all, or one for each member of its simplex");
            shapes[k] = given.get(place);
            if (!(shapes[k] > 0)) throw problem(j, "needs a positive shape in its dirichlet");
        }
        factors.add(new Factor.Dirichlet(array(group), shapes));
    }

    private InvalidInputException problem(int j, String what) {
        return new InvalidInputException("'" + Nearest.brief(names.get(j)) + "' " + what);
    }

    private static int[] array(List<Integer> group) {
        return group.stream().mapToInt(Integer::intValue).toArray();
    }

    /** Returns the bounds that it was given, narrowed to where it has mass. */
    public Box box() {
        return box;
    }

    @Override
    public int dimension() {
        return names.size();
    }

    @Override
    public void draw(RandomStream random, Points into) {
        for (Factor factor : factors) {
            for (int i = 0; i < into.size(); i++) factor.draw(random, into, i);
        }
    }

    @Override
    public void logDensity(Points points, double[] into) {
        for (int i = 0; i < points.size(); i++) {
            into[i] = 0;
            for (Factor factor : factors) into[i] += factor.logDensity(points, i);
        }
    }

    @Override
    public void gradient(Points points, Points into) {
        for (Factor factor : factors) {
            for (int i = 0; i < points.size(); i++) factor.gradient(points, into, i);
        }
    }

    @Override
    public Optional<double[]> normalMean() {
        if (!normal) return Optional.empty();
        double[] mean = new double[dimension()];
        for (int j = 0; j < mean.length; j++) mean[j] = statement(j).arguments().get(0);
        return Optional.of(mean);
    }
}
