package org.em2c.bench;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
    private static final JavaClasses CODE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("org.em2c");

    @ParameterizedTest
    @CsvSource({
        "api, org.em2c.api..",
        "kernels, org.em2c.core.toolkit..",
        "families, org.em2c.core.toolkit.. org.em2c.core.internal.numerics.. org.em2c.core.internal.runtime..",
        "baselines, org.em2c.core.toolkit.. org.em2c.kernels..",
        "core,  com.fasterxml.jackson.. org.yaml.. org.ojalgo.. org.apache.commons.. jdk.incubator.vector.. javax.tools.."
    })
    void eachModuleUsesOnlyWhatItMay(String module, String more) {
        String own = "org.em2c." + module + "..";
        classes()
                .that()
                .resideInAPackage(own)
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage((own + " org.em2c.api.. java.. org.jspecify.. " + more).split(" ", -1))
                .check(CODE);
    }

    @Test
    void onlyMainAsksGuiceForAnything() {
        noClasses()
                .that()
                .doNotHaveSimpleName("Main")
                .should()
                .accessClassesThat()
                .haveFullyQualifiedName("com.google.inject.Injector")
                .check(CODE);
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("org.em2c.(**)").should().beFreeOfCycles().check(CODE);
    }

    @Test
    void nothingCallsAFunctionWhoseBitsVaryWithThePlatform() {
        noClasses()
                .should()
                .accessTargetWhere(
                        DescribedPredicate.<JavaAccess<?>>describe(
                                "a transcendental function of Math",
                                access -> access.getTargetOwner().isEquivalentTo(Math.class)
                                        && access.getName()
                                                .matches(
                                                        "exp|expm1|log|log10|log1p|pow|cbrt|hypot|a?(sin|cos|tan)[h2]?|random")))
                .check(CODE);
    }

    @Test
    void vectorCodeStaysInItsOwnClasses() {
        noClasses()
                .that()
                .haveNameNotMatching(".*\\.numerics\\.Vector(Lanes|FloatLanes|Product)")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("jdk.incubator.vector..")
                .check(CODE);
    }
}
