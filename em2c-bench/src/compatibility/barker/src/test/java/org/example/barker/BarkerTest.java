package org.example.barker;

import org.em2c.core.check.Conformance;
import org.junit.jupiter.api.Test;

class BarkerTest {
    @Test
    void conforms() {
        Conformance.kernel(new Barker(null, 1)).run().assertPassed();
    }
}
