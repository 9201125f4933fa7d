package org.em2c.bench.internal.python;

import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.em2c.api.Density;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;

/**
 * Answers what a Python kernel or sampler asks of the metered target and of the distributions that it knows.
 *
 * @param distributions gives the one called {@code proposal}, {@code start} or {@code prior}
 */
record Callbacks(Density target, Function<String, Proposal> distributions, RandomStream random)
        implements UnaryOperator<Message> {

    @Override
    public Message apply(Message call) {
        if (call.head().has("of"))
            return answer(distributions.apply(call.get("of").asText()), call);
        Points points = call.arrays().get(0);
        Points logDensity = new Points(1, points.size());
        if (call.name().equals("density")) {
            target.logDensity(points, logDensity.values());
            return Message.reply(logDensity);
        }
        Points gradient = new Points(points.dimension(), points.size());
        if (call.name().equals("gradient")) {
            target.gradient(points, gradient);
            return Message.reply(gradient);
        }
        target.logDensityAndGradient(points, logDensity.values(), gradient);
        return Message.reply(logDensity, gradient);
    }

    private Message answer(Proposal distribution, Message call) {
        if (call.name().equals("draw")) {
            Points draws =
                    new Points(distribution.dimension(), call.get("count").asInt());
            distribution.draw(random, draws);
            return Message.reply(draws);
        }
        Points points = call.arrays().get(0);
        Points logDensity = new Points(1, points.size());
        distribution.logDensity(points, logDensity.values());
        return Message.reply(logDensity);
    }
}
