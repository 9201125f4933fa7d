package org.em2c.bench.internal.study;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import org.em2c.api.Setting;
import org.jspecify.annotations.Nullable;

/** The keys that a study has besides those of a spec, which hold for all its runs. */
public record StudySpec(
        @Setting(
                help =
                        "In place of target: a list of targets, or an object of them by label. Each may have its own start, reference, draws, metrics, budget and samplers.")
        @Nullable
        JsonNode targets,

        @Setting(help = "In place of targets: a named list of them. One of paper, benchmarks, coupled and models.")
        @Nullable
        String suite,

        @Setting(
                help =
                        "In place of sampler: an object of samplers by label, or a list of them. A target or sampler may have a grid.")
        @Nullable
        JsonNode samplers,

        @Setting(help = "How many seeds to run, counting up from seed, or a list of them.", byDefault = "10")
        JsonNode seeds,

        @Setting(
                help =
                        "Try each sampler's grid on so many seeds that are never scored, and score only its best setting for each target and budget.",
                min = 1,
                max = StudyReader.MOST_RUNS)
        @Nullable
        Integer tuningSeeds,

        @Setting(
                help =
                        "Find only the least budget that solves each target: give a sampler no larger one, and no further seeds of one that it can no longer solve it with.",
                byDefault = "false")
        boolean untilSolved,

        @Setting(
                help =
                        "An object of the largest budget to give some samplers, by label, where larger ones would take too long.")
        @Nullable
        JsonNode largestBudgets,

        @Setting(help = "A CSV file of published figures to judge the results against.") @Nullable
        Path published,

        @Setting(help = "A label for this study's verdicts, where several studies read one paper.") @Nullable
        String reading,

        @Setting(help = "Ignored: a place to define YAML anchors.") @Nullable
        JsonNode anchors) {}
