package org.em2c.bench.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.inject.Module;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.em2c.api.InvalidInputException;
import org.em2c.api.SamplingException;
import org.em2c.bench.internal.python.Host;
import org.em2c.bench.internal.python.PythonPlugins;
import org.em2c.bench.internal.run.Trials;
import org.em2c.bench.internal.wiring.Wiring;
import org.em2c.core.internal.spec.Catalogue;
import org.em2c.core.internal.spec.Documents;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.internal.text.Hash;
import org.em2c.core.internal.text.Nearest;
import org.em2c.core.result.Evaluations;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The {@code em2c} command. Its exit status is 0 when done, 1 when a run or check failed, and 2 for bad input. */
@Command(
        name = "em2c",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Main.Version.class,
        sortOptions = false,
        description = "Invent, compare and use samplers for multimodal distributions.")
public final class Main {
    static final int FAILED = 1;
    static final int BAD_INPUT = 2;

    private static final List<Class<?>> COMMANDS = List.of(
            RunCommand.class,
            CompareCommand.class,
            ReproduceCommand.class,
            VerifyCommand.class,
            ReportCommand.class,
            ScoreCommand.class,
            ListCommand.class,
            DescribeCommand.class,
            RehearseCommand.class,
            NewCommand.class,
            CheckCommand.class,
            WorkerCommand.class,
            EngineCommand.class,
            AutoComplete.GenerateCompletion.class);

    private final Optional<Host> host;
    private final PythonPlugins python;

    private Main(Optional<Host> host) {
        this.host = host;
        python = new PythonPlugins(host);
    }

    /** Returns the call of em2c that a command is part of. */
    static Main of(CommandLine.Model.CommandSpec command) {
        return (Main) command.root().userObject();
    }

    /** Returns the Python program that gave the command, if one did. */
    Optional<Host> host() {
        return host;
    }

    PythonPlugins python() {
        return python;
    }

    public static void main(String[] args) {
        if (args.length > 0
                && List.of("run", "compare", "reproduce", "verify", "engine").contains(args[0])) preload();
        System.exit(run(
                new PrintWriter(new OutputStreamWriter(System.out, UTF_8), true),
                new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true),
                args));
    }

    /** Runs a command, and returns its exit status. */
    public static int run(PrintWriter out, PrintWriter err, String... args) {
        return run(Optional.empty(), out, err, args);
    }

    static int run(Optional<Host> host, PrintWriter out, PrintWriter err, String... args) {
        List<String> commands = COMMANDS.stream()
                .filter(type -> !type.getAnnotation(Command.class).hidden())
                .map(Main::name)
                .toList();
        if (args.length > 0
                && !args[0].startsWith("-")
                && COMMANDS.stream().map(Main::name).noneMatch(args[0]::equals)) {
            err.println("em2c: " + Nearest.unknown("command", args[0], commands));
            return BAD_INPUT;
        }
        Main main = new Main(host);
        CommandLine line = new CommandLine(main);
        // Reading a command's options takes time, so only the one that is named is read. Completion needs them all.
        List<Class<?>> named = COMMANDS.stream()
                .filter(type ->
                        args.length > 0 && name(type).equals(args[0]) && type != AutoComplete.GenerateCompletion.class)
                .toList();
        (named.isEmpty() ? COMMANDS : named).forEach(type -> line.addSubcommand(name(type), type));
        line.setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setUsageHelpAutoWidth(false)
                .setUsageHelpWidth(100)
                .registerConverter(Long.class, Main::whole)
                .registerConverter(Integer.class, text -> Math.toIntExact(whole(text)))
                .setParameterExceptionHandler((e, given) -> refuse(e, err));
        line.setExecutionStrategy(Main::execute)
                .setExecutionExceptionHandler((e, command, parsed) -> explain(Wiring.unwrap(e), err));
        try {
            if (args.length > 0) return line.execute(args);
            line.usage(err);
            return BAD_INPUT;
        } catch (OutOfMemoryError e) {
            err.println("em2c: the heap is full. Ask for less, or raise -Xmx in JAVA_OPTS");
            return FAILED;
        } finally {
            main.python.close();
            out.flush();
            err.flush();
        }
    }

    /** Prints the help that is asked for, or else wires the command and calls it. */
    private static int execute(CommandLine.ParseResult parsed) {
        Integer helped = CommandLine.executeHelpRequest(parsed);
        if (helped != null) return helped;
        if (parsed.hasSubcommand() && parsed.subcommand().commandSpec().userObject() instanceof WiredCommand command) {
            CommandLine.Model.CommandSpec spec = parsed.subcommand().commandSpec();
            try {
                List<Module> modules = new ArrayList<>(command.modules());
                modules.add(new TerminalModule(spec));
                Wiring.injector(modules).injectMembers(command);
            } catch (RuntimeException e) {
                throw new CommandLine.ExecutionException(spec.commandLine(), "the command could not be wired", e);
            }
        }
        return new CommandLine.RunLast().execute(parsed);
    }

    /** Starts Jackson and SHA-256 on another core, while this one starts picocli and Guice. */
    private static void preload() {
        Thread thread = new Thread(() ->
                new Hash().add(Json.compact(Documents.json("{}"))).add(Json.compact(new Evaluations(0, 0, 0, 0))));
        thread.setDaemon(true);
        thread.start();
    }

    private static String name(Class<?> command) {
        return command.getAnnotation(Command.class).name();
    }

    private static long whole(String text) {
        try {
            return new BigDecimal(text.replace("_", "")).longValueExact();
        } catch (NumberFormatException | ArithmeticException e) {
            throw new CommandLine.TypeConversionException("'" + text + "' is not a whole number");
        }
    }

    private static int refuse(CommandLine.ParameterException e, PrintWriter err) {
        err.println("em2c: " + e.getMessage());
        CommandLine.UnmatchedArgumentException.printSuggestions(e, err);
        err.println("See `" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help`.");
        return BAD_INPUT;
    }

    private static int explain(Exception e, PrintWriter err) throws Exception {
        if (!(e instanceof InvalidInputException
                || e instanceof SamplingException
                || e instanceof UncheckedIOException)) throw e;
        boolean unknown = e instanceof InvalidInputException problem && Catalogue.isUnknownId(problem);
        String message = String.valueOf(e.getMessage());
        err.println(
                "em2c: " + (unknown ? Nearest.withAdvice(message, "A plugin of your own needs --plugin") : message));
        return e instanceof InvalidInputException ? BAD_INPUT : FAILED;
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"em2c " + Trials.version()};
        }
    }
}
