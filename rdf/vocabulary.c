#include "rdf/vocabulary.h"

#include "rdf/term.h"

#define RDFS(name) "<" RDFS_NAMESPACE name ">"
#define OWL(name) "<" OWL_NAMESPACE name ">"
#define RDF(name) "<" RDF_NAMESPACE name ">"

Vocabulary vocabulary_of(const Graph *graph) {
  static const char *const texts[WORD_COUNT] = {
      RDF("type"),      RDFS("subClassOf"),  RDFS("subPropertyOf"), RDFS("domain"),
      RDFS("range"),    OWL("sameAs"),       RDFS("label"),         RDFS("comment"),
      RDFS("seeAlso"),  RDFS("isDefinedBy"), RDFS("Class"),         RDF("Property"),
      RDFS("Resource"), OWL("Thing")};
  Vocabulary vocabulary;
  for (Word word = WORD_TYPE; word < WORD_COUNT; word++) {
    vocabulary.terms[word] = graph_find_term(graph, text_of(texts[word]));
  }
  return vocabulary;
}
