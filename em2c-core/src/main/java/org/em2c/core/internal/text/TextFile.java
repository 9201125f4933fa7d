package org.em2c.core.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.em2c.api.InvalidInputException;

/** Reads a file of text in whichever encoding an editor or a spreadsheet gave it. */
public final class TextFile {
    private static final Charset UTF_32BE = Charset.forName("UTF-32BE");
    private static final Charset UTF_32LE = Charset.forName("UTF-32LE");
    private static final Charset WINDOWS = Charset.forName("windows-1252");
    /** How many leading bytes decide an encoding that has no byte-order mark. */
    private static final int PROBE = 4096;

    private TextFile() {}

    /**
     * Returns the text without its byte-order mark. UTF-16 and UTF-32 are told by that mark or by where the zero bytes
     * lie. Anything else is UTF-8 if it is valid as such, and windows-1252 if not.
     *
     * @throws InvalidInputException if the file is missing, unreadable, a folder, not text, or longer than
     *     {@code maxBytes}
     */
    public static String read(Path file, long maxBytes) {
        byte[] bytes = bytes(file, maxBytes);
        if (startsWith(bytes, 'P', 'K', 3, 4) || startsWith(bytes, 0xd0, 0xcf, 0x11, 0xe0)) {
            throw problem(file, "is a workbook or an archive, not text. Save or unpack it as a plain text file");
        }
        if (startsWith(bytes, 0x1f, 0x8b)) throw problem(file, "is compressed with gzip. Unpack it first");
        String text = decode(file, bytes);
        if (text.indexOf('\0') >= 0) throw problem(file, "is a binary file, not text");
        int start = 0;
        while (start < text.length() && text.charAt(start) == '\uFEFF') start++;
        return text.substring(start);
    }

    private static byte[] bytes(Path file, long maxBytes) {
        if (Files.isDirectory(file)) throw problem(file, "is a folder, not a file");
        int limit = (int) Math.min(maxBytes, Integer.MAX_VALUE - 16);
        try (InputStream in = Files.newInputStream(file)) {
            // A pipe has no size, so the read is bounded too.
            if (Files.size(file) <= limit) {
                byte[] bytes = in.readNBytes(limit + 1);
                if (bytes.length <= limit) return bytes;
            }
            String size = limit >= 1 << 20 ? (limit >> 20) + " MiB" : limit + " bytes";
            throw problem(file, "is larger than the limit of " + size + " for such a file");
        } catch (NoSuchFileException e) {
            throw problem(file, "no such file");
        } catch (AccessDeniedException e) {
            throw problem(file, "cannot be read: permission denied");
        } catch (IOException e) {
            throw problem(file, "cannot be read: " + e.getMessage());
        }
    }

    private static String decode(Path file, byte[] bytes) {
        Charset charset = encoding(bytes);
        try {
            return charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException e) {
            if (!charset.equals(UTF_8))
                throw problem(file, "is a binary file, or " + charset + " text that is cut short");
            int start = startsWith(bytes, 0xef, 0xbb, 0xbf) ? 3 : 0;
            return new String(bytes, start, bytes.length - start, WINDOWS);
        }
    }

    private static Charset encoding(byte[] bytes) {
        if (startsWith(bytes, 0xff, 0xfe, 0, 0)) return UTF_32LE;
        if (startsWith(bytes, 0, 0, 0xfe, 0xff)) return UTF_32BE;
        if (startsWith(bytes, 0xff, 0xfe)) return StandardCharsets.UTF_16LE;
        if (startsWith(bytes, 0xfe, 0xff)) return StandardCharsets.UTF_16BE;
        // Specs and tables are mostly ASCII, whose high bytes are zero in the wide encodings.
        int length = Math.min(bytes.length, PROBE);
        int[] balance = new int[4];
        for (int i = 0; i < length; i++) balance[i % 4] += bytes[i] == 0 ? 1 : -1;
        int zeros = 0;
        for (int position = 0; position < 4; position++) {
            boolean zero = length < 4 ? balance[position % 2] > 0 : balance[position] > 0;
            zeros = 2 * zeros + (zero ? 1 : 0);
        }
        return switch (zeros) {
            case 0b0111 -> UTF_32LE;
            case 0b1110 -> UTF_32BE;
            case 0b0101 -> StandardCharsets.UTF_16LE;
            case 0b1010 -> StandardCharsets.UTF_16BE;
            default -> UTF_8;
        };
    }

    private static boolean startsWith(byte[] bytes, int... prefix) {
        for (int i = 0; i < prefix.length; i++) {
            if (i >= bytes.length || bytes[i] != (byte) prefix[i]) return false;
        }
        return true;
    }

    private static InvalidInputException problem(Path file, String cause) {
        return new InvalidInputException(file + ": " + cause);
    }

    /** Returns the text of a UTF-8 resource, whose name is relative to a class. */
    public static String resource(Class<?> owner, String name) {
        try (InputStream in = requireNonNull(owner.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
