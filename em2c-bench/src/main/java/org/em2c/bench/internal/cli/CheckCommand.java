package org.em2c.bench.internal.cli;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.em2c.api.Family;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Kernel;
import org.em2c.api.Metric;
import org.em2c.api.Sampler;
import org.em2c.api.TargetSource;
import org.em2c.bench.internal.study.TreePath;
import org.em2c.core.check.Conformance;
import org.em2c.core.check.Findings;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.spec.Binder;
import org.em2c.core.internal.spec.Catalogue;
import org.em2c.core.internal.spec.Documents;
import org.em2c.core.internal.text.Nearest;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "check", description = "Test a plugin against its contract. The exit status is 1 if it fails.")
final class CheckCommand implements Callable<Integer> {
    @CommandLine.Spec
    CommandLine.Model.CommandSpec command;

    @Mixin
    KindParameter kind;

    @CommandLine.Parameters(index = "1", paramLabel = "ID", description = "The plugin's id.")
    String id;

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            description = "Give one of its settings, such as stepSize=0.5. May be repeated.")
    List<String> changes = new ArrayList<>();

    @Option(names = "--seed", paramLabel = "S", description = "The seed; by default 1.")
    Long seed = 1L;

    @Option(
            names = "--target",
            paramLabel = "ID",
            description =
                    "Also try a kernel or sampler on a target with exact draws: an id, or {type: ID, KEY: VALUE}. May be repeated.")
    List<String> targets = new ArrayList<>();

    @Option(
            names = "--effort",
            paramLabel = "FACTOR",
            description =
                    "Multiply the work of the statistical checks; by default 1. At 4, a kernel's bias shows at half the size.")
    double effort = 1;

    @Mixin
    PluginOption plugins;

    @Override
    public Integer call() {
        Kind chosen = kind.kind();
        Catalogue catalogue = plugins.catalogue();
        ObjectNode spec = JsonNodeFactory.instance
                .objectNode()
                .put(Binder.TYPE, catalogue.get(chosen, id).id());
        changes.forEach(change -> TreePath.assign(spec, change));
        Binder binder = new Binder(catalogue, Path.of(""));
        Conformance checks =
                switch (chosen) {
                    case TARGET -> Conformance.target(binder.component(spec, TargetSource.class));
                    case KERNEL -> Conformance.kernel(binder.component(spec, Kernel.class));
                    case FAMILY -> Conformance.family(binder.component(spec, Family.class));
                    case SAMPLER -> Conformance.sampler(binder.component(spec, Sampler.class));
                    case METRIC -> Conformance.metric(binder.component(spec, Metric.class));
                };
        for (String target : targets) {
            try {
                checks.addTarget(binder.component(Documents.value(target), TargetSource.class));
            } catch (InvalidInputException e) {
                throw new InvalidInputException("--target " + Nearest.brief(target), requireNonNull(e.getMessage()));
            }
        }
        Findings findings = checks.seed(seed).effort(effort).run();
        new Terminal(command).print(findings + "\n");
        return findings.passed() ? 0 : Main.FAILED;
    }
}
