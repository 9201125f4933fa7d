package org.em2c.bench.internal.verify;

import java.io.StringWriter;
import java.util.Set;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import org.em2c.bench.internal.table.TextTable;
import org.em2c.bench.result.Recheck;
import org.em2c.bench.result.Rechecks;

/** A verification as the report that CI servers read. */
public final class JunitXml {
    private static final String SUITE = "em2c verify";

    private JunitXml() {}

    /** Returns whether a text is such a report. */
    public static boolean isOurs(String text) {
        return text.contains("<testsuite name=\"" + SUITE + "\"");
    }

    public static String of(Rechecks rechecks) {
        Set<Recheck> failures = Set.copyOf(rechecks.failures());
        StringWriter text = new StringWriter();
        try {
            XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text);
            xml.writeStartDocument("UTF-8", "1.0");
            xml.writeStartElement("testsuite");
            xml.writeAttribute("name", SUITE);
            xml.writeAttribute("tests", Integer.toString(rechecks.all().size()));
            xml.writeAttribute("failures", Integer.toString(failures.size()));
            xml.writeAttribute("errors", "0");
            for (Recheck recheck : rechecks.all()) {
                xml.writeCharacters("\n");
                xml.writeStartElement("testcase");
                xml.writeAttribute("classname", "em2c.verify");
                xml.writeAttribute("name", plain(recheck.name()));
                if (failures.contains(recheck)) {
                    xml.writeStartElement("failure");
                    xml.writeAttribute("message", plain(recheck.detail()));
                    // Some CI servers show only the element's text.
                    xml.writeCharacters(plain(recheck.detail()));
                    xml.writeEndElement();
                }
                xml.writeEndElement();
            }
            xml.writeEndDocument();
            xml.close();
        } catch (XMLStreamException e) {
            throw new IllegalStateException("writing to a string cannot fail", e);
        }
        return text + "\n";
    }

    /** Leaves out what XML has no way to write. */
    private static String plain(String text) {
        return TextTable.oneLine(text).replaceAll("[\\p{Cs}\\x{FFFE}\\x{FFFF}]", " ");
    }
}
