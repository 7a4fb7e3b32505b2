#include "xml.hpp"

#include <fmt/core.h>

#include <memory>
#include <xercesc/framework/MemBufInputSource.hpp>
#include <xercesc/sax/SAXParseException.hpp>
#include <xercesc/sax2/Attributes.hpp>
#include <xercesc/sax2/DefaultHandler.hpp>
#include <xercesc/sax2/SAX2XMLReader.hpp>
#include <xercesc/sax2/XMLReaderFactory.hpp>
#include <xercesc/util/OutOfMemoryException.hpp>
#include <xercesc/util/PlatformUtils.hpp>
#include <xercesc/util/TransService.hpp>
#include <xercesc/util/XMLUni.hpp>

#include "mcptt/text.hpp"

namespace mcptt::xml {
namespace {

constexpr std::size_t deepest = 32;
// A reader keeps every name that it has seen, so it is replaced after this many documents.
constexpr unsigned documents_per_reader = 2000;

std::string utf8(const XMLCh* units, XMLSize_t count) {
  std::string ascii(count, '\0');
  for (XMLSize_t at = 0; at < count; ++at) {
    if (units[at] >= 0x80) {
      const xercesc::TranscodeToStr bytes(units, count, "UTF-8");
      return {reinterpret_cast<const char*>(bytes.str()), bytes.length()};
    }
    ascii[at] = static_cast<char>(units[at]);
  }
  return ascii;
}

std::string utf8(const XMLCh* units) {
  return utf8(units, xercesc::XMLString::stringLen(units));
}

class TreeBuilder : public xercesc::DefaultHandler {
 public:
  Element root;

  void startElement(const XMLCh* space, const XMLCh* name, const XMLCh* /*qualified*/,
                    const xercesc::Attributes& attributes) override {
    if (open_.size() == deepest) {
      throw Error{fmt::format("the XML is nested more than {} deep", deepest)};
    }
    Element& element = open_.empty() ? root : open_.back()->children.emplace_back();
    element.space = utf8(space);
    element.name = utf8(name);
    for (XMLSize_t at = 0; at < attributes.getLength(); ++at) {
      element.attributes.emplace_back(utf8(attributes.getLocalName(at)),
                                      utf8(attributes.getValue(at)));
    }
    open_.push_back(&element);
  }

  void endElement(const XMLCh* /*space*/, const XMLCh* /*name*/,
                  const XMLCh* /*qualified*/) override {
    open_.pop_back();
  }

  void characters(const XMLCh* units, XMLSize_t count) override {
    if (!open_.empty()) open_.back()->text += utf8(units, count);
  }

 private:
  std::vector<Element*> open_;
};

xercesc::SAX2XMLReader& this_threads_reader() {
  using xercesc::XMLUni;
  [[maybe_unused]] static const bool started = (xercesc::XMLPlatformUtils::Initialize(), true);
  thread_local std::unique_ptr<xercesc::SAX2XMLReader> reader;
  thread_local unsigned uses = 0;
  if (uses++ % documents_per_reader == 0) {
    reader.reset(xercesc::XMLReaderFactory::createXMLReader());
    // This scanner knows no entities. It must be chosen first, as choosing it resets the features.
    reader->setProperty(XMLUni::fgXercesScannerName, const_cast<XMLCh*>(XMLUni::fgWFXMLScanner));
    reader->setFeature(XMLUni::fgSAX2CoreNameSpaces, true);
    reader->setFeature(XMLUni::fgXercesLoadExternalDTD, false);
    reader->setFeature(XMLUni::fgXercesLoadSchema, false);
    reader->setFeature(XMLUni::fgXercesDisableDefaultEntityResolution, true);
  }
  return *reader;
}

/// The scanner would skip a DTD in silence, so the prolog is searched for one.
bool has_dtd(std::string_view document) {
  for (auto at = document.find('<'); at != document.npos; at = document.find('<', at)) {
    const auto rest = document.substr(at);
    if (rest.starts_with("<!--")) {
      at = document.find("-->", at);
    } else if (rest.starts_with("<?")) {
      at = document.find("?>", at);
    } else {
      return rest.starts_with("<!DOCTYPE");
    }
  }
  return false;
}

}  // namespace

const Element* Element::child(std::string_view wanted) const {
  for (const auto& element : children) {
    if (element.name == wanted && (element.space == space || element.space.empty())) {
      return &element;
    }
  }
  return nullptr;
}

std::string_view Element::attribute(std::string_view wanted) const {
  for (const auto& [key, content] : attributes) {
    if (key == wanted) return text::trim(content);
  }
  return {};
}

std::string_view Element::value() const {
  return text::trim(children.empty() ? text : children.front().text);
}

Result<Element> parse(std::string_view document, std::string_view root) {
  // Peers put a blank line before the declaration, which XML forbids and which harms nobody.
  document = text::trim(document);
  if (has_dtd(document)) return Error{"the XML has a DTD, which is not accepted"};

  TreeBuilder builder;
  auto& reader = this_threads_reader();
  reader.setContentHandler(&builder);
  reader.setErrorHandler(&builder);
  try {
    reader.parse(xercesc::MemBufInputSource(reinterpret_cast<const XMLByte*>(document.data()),
                                            document.size(), "body"));
  } catch (const Error& error) {
    return error;
  } catch (const xercesc::SAXParseException& fault) {
    return Error{fmt::format("bad XML at line {}: {}", fault.getLineNumber(),
                             text::printable(utf8(fault.getMessage())))};
  } catch (const xercesc::XMLException& fault) {
    return Error{"bad XML: " + text::printable(utf8(fault.getMessage()))};
  } catch (const xercesc::OutOfMemoryException&) {
    return Error{"the XML is too large to read"};
  }
  if (builder.root.name != root) {
    return Error{fmt::format("the root element is <{}>, not <{}>", builder.root.name, root)};
  }
  return std::move(builder.root);
}

std::string escape(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  while (!text.empty()) {
    const auto length = text::utf8_length(text);
    const auto letter = text.substr(0, length == 0 ? 1 : length);
    text.remove_prefix(letter.size());
    const auto lead = static_cast<unsigned char>(letter[0]);
    if (std::string_view("\t\n\r\"").find(letter[0]) != std::string_view::npos) {
      result += fmt::format("&#{};", lead);
    } else if (length == 0 || lead < 0x20 || letter == "\uFFFE" || letter == "\uFFFF") {
      result += "\uFFFD";
    } else {
      result += lead == '&' ? "&amp;" : lead == '<' ? "&lt;" : lead == '>' ? "&gt;" : letter;
    }
  }
  return result;
}

}  // namespace mcptt::xml
