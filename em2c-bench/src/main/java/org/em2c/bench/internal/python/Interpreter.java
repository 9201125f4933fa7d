package org.em2c.bench.internal.python;

import java.util.function.UnaryOperator;

/**
 * Where plugins' Python code runs. Any thread may call. A mistake that Python reports in the input is thrown as
 * {@link InvalidInputException}, and any other failure as {@link SamplingException}.
 */
interface Interpreter {
    /** Makes a call that Python answers on its own. */
    Message call(Message request);

    /** Makes a call during which Python may call back. Whatever a callback throws ends the call, and is thrown on. */
    Message call(Message request, UnaryOperator<Message> callbacks);
}
