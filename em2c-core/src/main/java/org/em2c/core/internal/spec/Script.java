package org.em2c.core.internal.spec;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A provider whose settings are declared at run time and not by a record, as those of a Python plugin are. */
public interface Script {
    String id();

    List<Field> fields();

    /** Makes the component from a checked value for each field. It is an {@link Instance}. */
    Object create(List<@Nullable Object> values);

    /** Returns the hash or the version of each piece of code that it uses, by name. */
    Map<String, String> code();

    /** A component that a script has made. */
    interface Instance {
        Script script();

        /** Returns the value of each of the script's fields. */
        List<@Nullable Object> values();
    }
}
