package org.em2c.bench.internal.wiring;

import com.google.inject.AbstractModule;
import com.google.inject.Provides;
import com.google.inject.TypeLiteral;
import com.google.inject.multibindings.MapBinder;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import org.em2c.api.Provider;
import org.em2c.core.internal.plugin.CodeHashes;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.plugin.Registry;
import org.em2c.core.internal.spec.Catalogue;
import org.em2c.core.internal.spec.ProposalFile;

/** Binds the providers of each kind that a class loader offers, and all that is made from them. */
public final class PluginModule extends AbstractModule {
    private final Map<Kind, List<Provider<?>>> providers;

    /** Loads the providers. It throws {@link InvalidInputException} if one fails to load. */
    public PluginModule(ClassLoader loader) {
        this(Registry.providers(loader));
    }

    public PluginModule(Map<Kind, List<Provider<?>>> providers) {
        this.providers = providers;
    }

    @Override
    protected void configure() {
        MapBinder<Kind, List<Provider<?>>> byKind =
                MapBinder.newMapBinder(binder(), TypeLiteral.get(Kind.class), new TypeLiteral<List<Provider<?>>>() {});
        providers.forEach((kind, found) -> byKind.addBinding(kind).toInstance(found));
        bind(CodeHashes.class).in(Singleton.class);
    }

    @Provides
    @Singleton
    static Registry registry(Map<Kind, List<Provider<?>>> byKind) {
        return new Registry(byKind);
    }

    @Provides
    @Singleton
    static Catalogue catalogue(Registry registry) {
        return new Catalogue(registry);
    }

    @Provides
    @Singleton
    static ProposalFile proposals(Registry registry) {
        return new ProposalFile(registry);
    }
}
