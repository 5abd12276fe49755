/* Looks at XML, and mends it, on its way to raptor. */
#ifndef RDFCARD_RDF_READ_XML_TEXT_H
#define RDFCARD_RDF_READ_XML_TEXT_H

#include "base/buffer.h"

typedef struct {
  char name[64];      /* empty if the text does not reach it */
  bool suggests_rdf;  /* it is rdf:RDF, or has RDF's namespace, or one that ends in # */
  const char *format; /* another one that it is known to start, or NULL */
} XmlRoot;

XmlRoot xml_find_root(Text start);

/* The text is UTF-8 by now, whatever it says of itself. */
void xml_forget_encoding(Buffer *start);

/* raptor would put nothing in the place of such an entity, and say nothing. */
bool xml_declares_external_entity(Buffer *text);

/* raptor drops an element whose rdf:ID or rdf:nodeID is no XML name, and Jena keeps it. The first
 * appends a text with such values made names, and the second restores them in a term. */
void xml_mask_ids(Text text, Buffer *masked);
void xml_unmask_ids(Text text, Buffer *restored);

#endif
