package org.em2c.families.flow;

/** One batch on its way through a network and back. It serves one thread. */
interface Tape {
    void setInput(int point, int input, double value);

    /** Works out the outputs. */
    void forward(int count);

    /** Returns the outputs, point by point. */
    double[] outputs();

    /** Returns the room for the derivatives by the outputs, which {@link #backward} starts from. */
    double[] outputDerivatives();

    void backward(int count);

    /** After {@link #backward}, returns a derivative by an input. */
    double inputDerivative(int point, int input);
}
