//! Reads what hCard, h-card and schema.org markup state about people and organisations.

use scraper::node::Element;
use scraper::{ElementRef, Html};
use serde_json::Value;

use crate::contact::Label;

/// The label of a whole name, whose parts the markup does not tell.
const WHOLE_NAME: Option<Label> = None;

/// Each label with its names in hCard and in schema.org.
const PROPERTIES: [(Label, &str, &str); 17] = [
    (Label::Title, "honorific-prefix", "honorificPrefix"),
    (Label::FirstName, "given-name", "givenName"),
    (Label::MiddleName, "additional-name", "additionalName"),
    (Label::LastName, "family-name", "familyName"),
    (Label::Suffix, "honorific-suffix", "honorificSuffix"),
    (Label::JobTitle, "title", "jobTitle"),
    (Label::JobTitle, "job-title", "jobTitle"),
    (Label::Department, "organization-unit", "contactType"),
    (Label::Company, "org", "worksFor"),
    (Label::Street, "street-address", "streetAddress"),
    (Label::City, "locality", "addressLocality"),
    (Label::State, "region", "addressRegion"),
    (Label::PostalCode, "postal-code", "postalCode"),
    (Label::Country, "country-name", "addressCountry"),
    (Label::WorkPhone, "tel", "telephone"),
    (Label::Fax, "fax", "faxNumber"),
    (Label::Email, "email", "email"),
];

/// A value that markup names.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Property {
    /// None for a person's whole name.
    pub label: Option<Label>,
    pub value: String,
}

/// What the innermost marked element describes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    HCard,
    Person,
    Organisation,
    Address,
    /// A product, an event or the like, whose name is nobody's.
    Other,
}

impl Scope {
    pub fn of(element: &Element) -> Option<Scope> {
        let class = element.attr("class").unwrap_or_default();
        let is_card = class.split(' ').any(|class| matches!(class, "vcard" | "h-card"));
        element.attr("itemtype").map(Scope::of_type).or(is_card.then_some(Scope::HCard))
    }

    fn of_type(name: &str) -> Scope {
        let kinds = [
            "Organization",
            "Business",
            "Corporation",
            "Store",
            "Service",
            "Office",
            "Attorney",
            "Dentist",
            "Restaurant",
            "School",
            "NGO",
        ];
        match name.trim_end_matches('/').rsplit('/').next().unwrap_or_default() {
            "Person" => Scope::Person,
            "PostalAddress" | "ContactPoint" => Scope::Address,
            name if kinds.iter().any(|kind| name.ends_with(kind)) => Scope::Organisation,
            _ => Scope::Other,
        }
    }

    pub fn is_contact(self) -> bool {
        matches!(self, Scope::HCard | Scope::Person | Scope::Organisation)
    }

    /// The label of an element's text within this scope, if it has one.
    pub fn label_of(self, element: &Element) -> Option<Option<Label>> {
        if self != Scope::HCard {
            return self.label_named(element.attr("itemprop")?);
        }
        let classes = element.attr("class")?.split(' ');
        let has =
            |name: &str| classes.clone().any(|it| it.strip_prefix("p-").unwrap_or(it) == name);
        let label = PROPERTIES.iter().find(|(_, class, _)| has(class)).map(|it| Some(it.0));
        label.or((has("fn") || classes.clone().any(|it| it == "p-name")).then_some(WHOLE_NAME))
    }

    fn label_named(self, name: &str) -> Option<Option<Label>> {
        match (self, name) {
            (Scope::Other, _) => None,
            (Scope::Person, "name") => Some(WHOLE_NAME),
            (Scope::Organisation, "name") => Some(Some(Label::Company)),
            _ => PROPERTIES.iter().find(|it| it.2 == name).map(|it| Some(it.0)),
        }
    }
}

/// The people and organisations in a page's JSON-LD that have a phone or an e-mail address.
pub(super) fn described_in(page: &Html) -> Vec<Vec<Property>> {
    let is_data = |it: &ElementRef| {
        it.value().name() == "script" && it.attr("type") == Some("application/ld+json")
    };
    let scripts = page.tree.nodes().filter_map(ElementRef::wrap).filter(is_data);
    let mut described = Vec::new();
    for script in scripts {
        // serde_json limits the depth, and with it the recursion here.
        if let Ok(value) = serde_json::from_str(&script.text().collect::<String>()) {
            collect(&value, &mut described);
        }
    }
    described
}

fn collect(value: &Value, described: &mut Vec<Vec<Property>>) {
    let Value::Object(object) = value else {
        return value.as_array().into_iter().flatten().for_each(|it| collect(it, described));
    };
    let types = one_or_many(&value["@type"]).iter().filter_map(Value::as_str);
    if let Some(scope) = types.map(Scope::of_type).find(|scope| scope.is_contact()) {
        let mut properties = Vec::new();
        let parts = ["address", "contactPoint"].iter().flat_map(|name| one_or_many(&value[name]));
        add_properties(value, scope, &mut properties);
        parts.for_each(|part| add_properties(part, Scope::Address, &mut properties));
        if properties.iter().any(|it| matches!(it.label, Some(Label::WorkPhone | Label::Email))) {
            described.push(properties);
        }
    }
    object.values().for_each(|inner| collect(inner, described));
}

fn one_or_many(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

fn add_properties(object: &Value, scope: Scope, properties: &mut Vec<Property>) {
    let has_parts = object["familyName"].is_string() && object["givenName"].is_string();
    let names = ["name"].into_iter().filter(|_| !has_parts).chain(PROPERTIES.iter().map(|it| it.2));
    for (name, label) in names.filter_map(|name| Some((name, scope.label_named(name)?))) {
        for value in one_or_many(&object[name]) {
            let text = value.as_str().or(value["name"].as_str()).unwrap_or_default();
            let value =
                crate::text::tidy(text.trim_start_matches("mailto:").trim_start_matches("tel:"));
            let property = Property { label, value };
            if !property.value.is_empty() && properties.last() != Some(&property) {
                properties.push(property);
            }
        }
    }
}
