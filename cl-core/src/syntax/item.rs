//! The grammar of items. After an error it moves on to the next item.

use proc_macro2::Delimiter;

use super::ast::{Const, Enum, Interaction, Item, Parameter, Part, Quantifier, Rule, Scope, State};
use super::attribute::attribute;
use super::check::check;
use super::component::component;
use super::expr::{after_expr, expr};
use super::formula::{Side, end_of_formula, formula, indices, refuse_path};
use super::tokens::{Limit, Parsed, Tokens};
use crate::fault::Faults;
use crate::limits;
use crate::system::symbolic::Attributes;
use crate::system::{Expected, Lints};

const KEYWORDS: [&str; 7] =
    ["const", "enum", "component", "interaction", "rule", "prove", "refute"];

pub(super) fn items(tokens: &mut Tokens, faults: &mut Faults) -> Vec<Item> {
    let mut items = Vec::new();
    while !tokens.at_end() && !faults.is_full() {
        let parsed = item(tokens, faults);
        match faults.keep(parsed) {
            Some(item) => items.push(item),
            None => while !at_item(*tokens) && tokens.skip().is_some() {},
        }
    }
    items
}

/// Whether a new item seems to start here, for going on after an error. A keyword can be a name
/// too, but then another name hardly ever follows it.
fn at_item(tokens: Tokens) -> bool {
    KEYWORDS.iter().any(|keyword| { tokens }.eat_before_a_name(keyword))
}

fn item(tokens: &mut Tokens, faults: &mut Faults) -> Parsed<Item> {
    let (mut doc, mut attributes, mut for_check) = (tokens.doc(), Attributes::default(), false);
    let at_attribute =
        |mut tokens: Tokens| tokens.eat("#") && tokens.peek_group(Delimiter::Bracket);
    while at_attribute(*tokens) && tokens.eat("#") {
        for_check |= attribute(tokens, &mut attributes)?;
        doc = format!("{doc}\n{}", tokens.doc()).trim().to_owned();
    }
    let allowed = attributes.allowed;
    if tokens.eat("prove") {
        check(tokens, doc, attributes, Expected::Proved).map(|check| Item::Check(check.into()))
    } else if tokens.eat("refute") {
        check(tokens, doc, attributes, Expected::Violated).map(|check| Item::Check(check.into()))
    } else if for_check {
        Err(tokens
            .expected("`prove` or `refute`")
            .hint("only a check takes attributes other than `allow`"))
    } else if tokens.eat("const") {
        constant(tokens, doc).map(Item::Const)
    } else if tokens.eat("enum") {
        enumeration(tokens, doc).map(Item::Enum)
    } else if tokens.eat("component") {
        component(tokens, doc, allowed, faults)
    } else if tokens.eat("interaction") {
        interaction(tokens, doc, allowed).map(Item::Interaction)
    } else if tokens.eat("rule") {
        rule(tokens, doc, allowed).map(Item::Rule)
    } else if tokens.eat("include") {
        let (path, span) = (tokens.string("a path in quotes")?, tokens.last());
        tokens.expect(";")?;
        Ok(Item::Include { path, span, allowed })
    } else {
        let fault = tokens.expected("`component`, `interaction`, `rule`, `prove` or `refute`");
        Err(if tokens.peek("mod") || tokens.peek("pub") {
            fault.hint("the `mod` line comes first in `cl!`, and a `.cl` file has none")
        } else if tokens.peek("#") {
            fault.hint("a comment starts with `//`")
        } else {
            fault
        })
    }
}

fn constant(tokens: &mut Tokens, doc: String) -> Parsed<Const> {
    let name = tokens.value_name("the constant's name")?;
    tokens
        .expect("=")
        .map_err(|fault| fault.hint("a constant has no written type: `const SIZE = 4;`"))?;
    let value = expr(tokens)?;
    if tokens.eat(";") { Ok(Const { doc, name, value }) } else { Err(after_expr(tokens, "`;`")) }
}

fn enumeration(tokens: &mut Tokens, doc: String) -> Parsed<Enum> {
    let name = tokens.name("the enum's name")?;
    let value =
        |tokens: &mut Tokens| Ok(State { doc: tokens.doc(), name: tokens.name("a value")? });
    let values = tokens
        .group(Delimiter::Brace)?
        .rest(Limit("values of an enum", limits::ENUM_VALUES), value)?;
    Ok(Enum { doc, name, values })
}

fn interaction(tokens: &mut Tokens, doc: String, allowed: Lints) -> Parsed<Interaction> {
    let name = tokens.name("the interaction's name")?;
    let limit = Limit("participants", limits::PARAMETERS);
    let parts = tokens.group(Delimiter::Parenthesis)?.rest(limit, |tokens| {
        participant(tokens).map_err(|fault| fault.or_hint("a participant is `Component.port`"))
    })?;
    tokens.expect(";")?;
    Ok(Interaction { doc, allowed, name, parts })
}

fn participant(tokens: &mut Tokens) -> Parsed<Part> {
    let span = tokens.next_span();
    let quantifiers = [
        ("any", Quantifier::Any, Quantifier::AnyReady),
        ("all", Quantifier::All, Quantifier::AllReady),
    ];
    let quantifier = quantifiers.into_iter().find(|(word, ..)| tokens.eat_before_a_name(word));
    let quantifier = quantifier.map(|(_, plain, ready)| {
        (if tokens.eat_before_a_name("ready") { ready } else { plain }, span)
    });
    let component = tokens.name("a component")?;
    refuse_path(&component, tokens)?;
    tokens.expect(".")?;
    let (port, mut values) = (tokens.name("a port")?, Vec::new());
    if tokens.peek_group(Delimiter::Parenthesis) {
        let hint = "an interaction only names its values: name a constant that has this one";
        let value = |tokens: &mut Tokens| match tokens.peek("true")
            || tokens.peek("false")
            || !tokens.peek_name()
        {
            true => Err(tokens.expected("a name for the value").hint(hint)),
            false => tokens.variable("a name for the value"),
        };
        values = tokens.parenthesized(Limit("values", limits::VALUES), value)?;
    }
    let span = tokens.next_span();
    let scope = if tokens.eat("via") {
        Some(Scope::Via(tokens.name("an interaction")?))
    } else if tokens.eat("before") {
        Some(Scope::Before)
    } else {
        tokens.eat("after").then_some(Scope::After)
    };
    Ok(Part { quantifier, component, port, values, scope: scope.map(|scope| (scope, span)) })
}

fn rule(tokens: &mut Tokens, doc: String, allowed: Lints) -> Parsed<Rule> {
    let name = tokens.name("the predicate's name")?;
    let indices = indices(tokens, Side::Head)?;
    let parameters = tokens.parenthesized(Limit("parameters", limits::PARAMETERS), |tokens| {
        Ok(Parameter { borrowed: tokens.eat("&"), name: tokens.variable("a parameter")? })
    })?;
    tokens.expect("<-")?;
    let body = formula(tokens)?;
    end_of_formula(tokens, ";")?;
    Ok(Rule { doc, allowed, index_names: Vec::new(), name, indices, parameters, body })
}
