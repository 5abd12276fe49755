package org.rdfcard.rdf4j;

import java.util.Map;
import java.util.TreeMap;
import org.eclipse.rdf4j.model.Model;
import org.eclipse.rdf4j.model.Resource;
import org.eclipse.rdf4j.model.Statement;
import org.eclipse.rdf4j.model.util.Values;
import org.eclipse.rdf4j.sail.Sail;
import org.eclipse.rdf4j.sail.config.AbstractDelegatingSailImplConfig;
import org.eclipse.rdf4j.sail.config.SailConfigException;
import org.eclipse.rdf4j.sail.config.SailFactory;
import org.eclipse.rdf4j.sail.config.SailImplConfig;

/** Makes a SummarizedSail from a repository's configuration: docs/engines.md. */
public final class SummarizedSailFactory implements SailFactory {
  private static final String TYPE = "rdfcard:SummarizedSail";
  private static final String NAMESPACE = "urn:rdfcard:";

  private static final class Config extends AbstractDelegatingSailImplConfig {
    final Map<String, String> settings = new TreeMap<>();

    Config() {
      super(TYPE);
    }

    @Override
    public void parse(Model model, Resource node) {
      super.parse(model, node);
      for (Statement statement : model.getStatements(node, null, null)) {
        String property = statement.getPredicate().stringValue();
        if (property.startsWith(NAMESPACE)) {
          settings.put(property.substring(NAMESPACE.length()), statement.getObject().stringValue());
        }
      }
    }

    @Override
    public void validate() {
      super.validate();
      try {
        settings.keySet().forEach(SummarizedSail::nameOf);
      } catch (IllegalArgumentException error) {
        throw new SailConfigException(error.getMessage(), error);
      }
    }

    @Override
    public Resource export(Model model) {
      Resource node = super.export(model);
      settings.forEach(
          (name, value) -> model.add(node, Values.iri(NAMESPACE + name), Values.literal(value)));
      return node;
    }
  }

  @Override
  public String getSailType() {
    return TYPE;
  }

  @Override
  public SailImplConfig getConfig() {
    return new Config();
  }

  @Override
  public Sail getSail(SailImplConfig config) {
    SummarizedSail sail = new SummarizedSail();
    if (config instanceof Config) {
      ((Config)config).settings.forEach(sail::set);
    }
    return sail;
  }
}
