package org.em2c.core.internal.run;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.module.SimpleModule;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.internal.spec.ProposalFile;
import org.em2c.core.internal.text.Hash;
import org.em2c.core.internal.text.SafeFile;
import org.em2c.core.result.Iteration;

/**
 * The last checkpoint of one run. Its first line holds the run's key and a hash of the rest, so a checkpoint of another
 * run, or a damaged one, is passed over and the run starts afresh.
 */
public final class CheckpointFile {
    /** A run works so many times as long as it saves. */
    private static final int WORK_TO_SAVING = 30;

    private final Path file;
    private final String key;
    private final ProposalFile proposals;
    private final double afterSeconds;

    /** What the harness itself needs to go on. */
    record Progress(
            Meter.Reading meter, int reports, List<Iteration> iterations, List<String> warnings, double seconds) {}

    record Saved<S>(Progress progress, S state) {}

    /** Makes checkpoints that begin once a run has lasted so many seconds. At 0, every one is saved. */
    public CheckpointFile(Path file, String key, ProposalFile proposals, double afterSeconds) {
        this.file = file;
        this.key = key;
        this.proposals = proposals;
        this.afterSeconds = afterSeconds;
    }

    /** Takes how long the run has lasted, the time since the last checkpoint, and how long that one took to save. */
    boolean isDue(double seconds, double sinceLast, double lastTook) {
        return afterSeconds == 0 || (seconds >= afterSeconds && sinceLast >= WORK_TO_SAVING * lastTook);
    }

    /** Saves a checkpoint, and returns false if the state holds something that cannot be saved. */
    boolean save(Progress progress, Record state, Proposal start) {
        String body;
        try {
            body = mapper(start).writeValueAsString(new Saved<>(progress, state));
        } catch (JsonProcessingException e) {
            return false;
        }
        SafeFile.write(file, header(body) + body);
        return true;
    }

    <S> Optional<Saved<S>> load(Class<S> type, Proposal start) {
        if (!Files.isRegularFile(file)) return Optional.empty();
        try {
            String text = Files.readString(file);
            String body = text.substring(text.indexOf('\n') + 1);
            if (!text.startsWith(header(body))) return Optional.empty();
            ObjectMapper mapper = mapper(start);
            return Optional.of(
                    mapper.readValue(body, mapper.getTypeFactory().constructParametricType(Saved.class, type)));
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    /** Removes the checkpoint of a run whose result is safe. */
    public static void delete(Path file) {
        try {
            Files.deleteIfExists(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private String header(String body) {
        return "em2c checkpoint " + key + " " + new Hash().add(body).hex() + "\n";
    }

    private record Packed(int dimension, byte[] bits) {}

    private ObjectMapper mapper(Proposal start) {
        SimpleModule module = new SimpleModule();
        module.addSerializer(Proposal.class, new JsonSerializer<>() {
            @Override
            public void serialize(Proposal proposal, JsonGenerator out, SerializerProvider provider)
                    throws IOException {
                if (proposal.equals(start)) out.writeString("start");
                else
                    out.writeTree(proposals
                            .toTree(proposal, List.of())
                            .orElseThrow(() -> new IOException("the proposal cannot be saved")));
            }
        });
        module.addDeserializer(Proposal.class, new JsonDeserializer<>() {
            @Override
            public Proposal deserialize(JsonParser in, DeserializationContext context) throws IOException {
                JsonNode tree = context.readTree(in);
                return tree.isTextual() ? start : proposals.fromTree(tree);
            }
        });
        module.addSerializer(Points.class, new JsonSerializer<>() {
            @Override
            public void serialize(Points points, JsonGenerator out, SerializerProvider provider) throws IOException {
                byte[] bits = new byte[points.values().length * Double.BYTES];
                ByteBuffer.wrap(bits).asDoubleBuffer().put(points.values());
                provider.defaultSerializeValue(new Packed(points.dimension(), bits), out);
            }
        });
        module.addDeserializer(Points.class, new JsonDeserializer<>() {
            @Override
            public Points deserialize(JsonParser in, DeserializationContext context) throws IOException {
                Packed packed = context.readValue(in, Packed.class);
                double[] values = new double[packed.bits.length / Double.BYTES];
                ByteBuffer.wrap(packed.bits).asDoubleBuffer().get(values);
                return Points.wrap(packed.dimension, values);
            }
        });
        return Json.MAPPER.copy().registerModule(module);
    }
}
