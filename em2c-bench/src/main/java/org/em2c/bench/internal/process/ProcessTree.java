package org.em2c.bench.internal.process;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A process and all that it starts, which end together.
 *
 * <p>When a process dies, its children lose their link to it. Where there is {@code setsid}, as on Linux, the process
 * therefore leads a session, by which its orphans are found. Elsewhere only those seen by {@link #note} are.
 */
final class ProcessTree {
    private static final Path PROC = Path.of("/proc");
    private static final int PAUSE_MILLIS = 10;
    private static final int POLITE_PAUSES = 50;
    private static final int MOST_PAUSES = 500;

    private final Process root;
    private final boolean leadsSession;
    private final Set<ProcessHandle> members = new LinkedHashSet<>();
    private boolean ended;

    private ProcessTree(Process root, boolean leadsSession) {
        this.root = root;
        this.leadsSession = leadsSession;
    }

    static ProcessTree start(List<String> command, Path folder) throws IOException {
        Optional<Path> setsid = Program.onPath("setsid").filter(found -> Files.exists(PROC.resolve("self/stat")));
        List<String> words = Stream.concat(setsid.map(Path::toString).stream(), command.stream())
                .toList();
        ProcessTree tree = new ProcessTree(
                new ProcessBuilder(words).directory(folder.toFile()).start(), setsid.isPresent());
        // At once: orphans would hold the pipes open, and the id of an empty session can be given out again.
        var unused = tree.root.onExit().thenRun(tree::end);
        return tree;
    }

    Process root() {
        return root;
    }

    /** Remembers the present descendants, so that they are ended even if their parent goes first. */
    synchronized void note() {
        if (root.isAlive()) root.descendants().forEach(members::add);
    }

    /** Asks every member to end, kills those that are left after half a second, and waits until they are gone. */
    synchronized void end() {
        if (ended) return;
        ended = true;
        boolean interrupted = Thread.interrupted();
        for (int pause = 0; pause < MOST_PAUSES && findLiving(); pause++) {
            // By handle, because Process.destroy would wait for a blocked writer in order to close the pipe.
            if (pause == 0) members.forEach(ProcessHandle::destroy);
            if (pause >= POLITE_PAUSES) members.forEach(ProcessHandle::destroyForcibly);
            try {
                Thread.sleep(PAUSE_MILLIS);
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) Thread.currentThread().interrupt();
    }

    private boolean findLiving() {
        members.add(root.toHandle());
        if (leadsSession) {
            String session = Long.toString(root.pid());
            ProcessHandle.allProcesses()
                    .filter(process -> status(process, 3).equals(session))
                    .forEach(members::add);
        }
        // A zombie has ended, even if nothing on this system collects it. The root is ours to collect.
        members.removeIf(member -> !member.isAlive()
                || (member.pid() != root.pid() && status(member, 0).equals("Z")));
        List.copyOf(members).forEach(member -> member.descendants().forEach(members::add));
        return !members.isEmpty();
    }

    /** Returns a field of Linux's status line, counted from the one after the name: state, parent, group, session. */
    private static String status(ProcessHandle process, int field) {
        try {
            String line = Files.readString(PROC.resolve(process.pid() + "/stat"), StandardCharsets.ISO_8859_1);
            String[] fields = line.substring(line.lastIndexOf(')') + 1).strip().split(" ", field + 2);
            return field < fields.length ? fields[field] : "";
        } catch (IOException e) {
            return "";
        }
    }
}
