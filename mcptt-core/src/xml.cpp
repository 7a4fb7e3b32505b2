#include "xml.hpp"

#include <fmt/core.h>

#include <algorithm>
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

/// Xerces quotes the input in its messages, with lone surrogates that no transcoder takes.
std::string ascii_message(const XMLCh* units) {
  std::string message;
  for (; *units != 0; ++units)
    message += *units >= ' ' && *units < 0x7F ? static_cast<char>(*units) : '?';
  return message;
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
      at = document.find("-->", at + 4);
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
  if (const auto own = text::trim(text); !own.empty()) return own;
  for (const auto& element : children) {
    if (element.name != "anyExt") return text::trim(element.text);
  }
  return {};
}

bool Element::encrypted() const {
  return attribute("type") == "Encrypted" ||
         std::any_of(children.begin(), children.end(),
                     [](const Element& element) { return element.name == "EncryptedData"; });
}

std::string_view strip(std::string_view document) {
  document = text::trim(document.substr(0, document.find_last_not_of('\0') + 1));
  if (constexpr std::string_view mark = "\uFEFF"; document.starts_with(mark))
    document.remove_prefix(mark.size());
  return text::trim(document);
}

Result<Element> parse(std::string_view document, std::initializer_list<std::string_view> roots) {
  document = strip(document);
  // Xerces would also read UTF-16 and EBCDIC, in which a DTD would go unseen.
  if (!document.starts_with('<') || document.find('\0') != document.npos) {
    return Error{"bad XML: the body is not markup in UTF-8"};
  }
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
                             ascii_message(fault.getMessage()))};
  } catch (const xercesc::XMLException& fault) {
    return Error{"bad XML: " + ascii_message(fault.getMessage())};
  } catch (const xercesc::OutOfMemoryException&) {
    return Error{"the XML is too large to read"};
  }
  if (std::find(roots.begin(), roots.end(), builder.root.name) == roots.end()) {
    return Error{
        fmt::format("the root element is <{}>, not <{}>", builder.root.name, *roots.begin())};
  }
  return std::move(builder.root);
}

std::string mend_utf8(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto length = text::utf8_length(text);
    result += length == 0 ? "\uFFFD" : text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

std::string escape(std::string_view text) {
  std::string result;
  append_escaped(result, text);
  return result;
}

void append_escaped(std::string& result, std::string_view text) {
  const auto is_plain = [](unsigned char byte) {
    return byte >= 0x20 && byte < 0x80 && byte != '&' && byte != '<' && byte != '>' && byte != '"';
  };
  while (true) {
    const auto plain = std::find_if_not(text.begin(), text.end(), is_plain) - text.begin();
    result.append(text.data(), plain);
    text.remove_prefix(plain);
    if (text.empty()) return;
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
}

}  // namespace mcptt::xml
