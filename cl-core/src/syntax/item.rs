//! The grammar of items. After an error it moves on to the next item, or the next move.

use proc_macro2::{Delimiter, TokenTree};

use super::ast::{Check, Component, Interaction, Item, Move, Name, Parameter, Rule, State};
use super::formula::{Side, end_of_formula, formula, indices};
use super::tokens::{Limit, Parsed, Tokens};
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::limits;
use crate::system::Expected;

pub(super) const STATES: Limit = Limit("states", limits::STATES);
const KEYWORDS: [&str; 5] = ["component", "interaction", "rule", "prove", "refute"];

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

/// Keywords can be names, but nowhere inside an item does one name follow another.
fn at_item(tokens: Tokens) -> bool {
    KEYWORDS.iter().any(|keyword| before_a_name(tokens, keyword))
}

fn before_a_name(mut tokens: Tokens, word: &str) -> bool {
    tokens.eat(word) && tokens.peek_name()
}

fn item(tokens: &mut Tokens, faults: &mut Faults) -> Parsed<Item> {
    let doc = tokens.doc();
    if tokens.eat("component") {
        component(tokens, doc, faults).map(Item::Component)
    } else if tokens.eat("interaction") {
        interaction(tokens, doc).map(Item::Interaction)
    } else if tokens.eat("rule") {
        rule(tokens, doc).map(Item::Rule)
    } else if tokens.eat("prove") {
        check(tokens, doc, Expected::Proved).map(Item::Check)
    } else if tokens.eat("refute") {
        check(tokens, doc, Expected::Violated).map(Item::Check)
    } else if tokens.eat("include") {
        let (path, span) = (tokens.string("a path in quotes")?, tokens.last());
        tokens.expect(";")?;
        Ok(Item::Include { path, span })
    } else {
        let fault = tokens.expected("`component`, `interaction`, `rule`, `prove` or `refute`");
        Err(if tokens.peek("mod") || tokens.peek("pub") {
            fault.hint("the `mod` line comes first in `cl!`, and a `.cl` file has none")
        } else if tokens.peek("#") {
            fault.hint("a comment starts with `//`, and only the `mod` line takes attributes")
        } else {
            fault
        })
    }
}

fn component(tokens: &mut Tokens, doc: String, faults: &mut Faults) -> Parsed<Component> {
    let name = tokens.name("the component's name")?;
    let mut body = tokens.group(Delimiter::Brace)?;
    body.expect("states").map_err(|fault| fault.hint("a component starts with `states a, b;`"))?;
    let states = body.list(";", STATES, state)?;
    let mut component = Component { doc, name, states, moves: Vec::new(), finals: Vec::new() };
    while !body.at_end() && !faults.is_full() {
        if faults.keep(member(&mut body, &mut component)).is_none() {
            let ends = |token| matches!(token, TokenTree::Punct(end) if end.as_char() == ';');
            while !body.skip().is_none_or(ends) {}
        }
    }
    Ok(component)
}

fn state(tokens: &mut Tokens) -> Parsed<State> {
    let (doc, name) = (tokens.doc(), state_name(tokens)?);
    if name.text == "final" {
        return Err(Fault::new(ErrorKind::Syntax, name.span, "a state cannot be called `final`")
            .hint("name it `done`, and mark it with `final done;`"));
    }
    Ok(State { doc, name })
}

pub(super) fn state_name(tokens: &mut Tokens) -> Parsed<Name> {
    tokens.name("a state")
}

fn member(tokens: &mut Tokens, component: &mut Component) -> Parsed<()> {
    let doc = tokens.doc();
    if tokens.eat("final") {
        component.finals.extend(tokens.list(";", STATES, state_name)?);
    } else {
        let hint = if ["initial", "init", "start"].iter().any(|word| before_a_name(*tokens, word)) {
            "a rule says where each component starts: `Component@state(x)`"
        } else {
            "a move is `a -port-> b;`, or `a -> b;` for an internal step"
        };
        component.moves.push(transition(tokens, doc).map_err(|fault| fault.hint(hint))?);
    }
    Ok(())
}

fn transition(tokens: &mut Tokens, doc: String) -> Parsed<Move> {
    let from = state_name(tokens)?;
    let port =
        if !tokens.peek("->") && tokens.eat("-") { Some(tokens.name("a port")?) } else { None };
    tokens.expect("->")?;
    let to = state_name(tokens)?;
    tokens.expect(";")?;
    Ok(Move { doc, from, port, to })
}

fn interaction(tokens: &mut Tokens, doc: String) -> Parsed<Interaction> {
    let name = tokens.name("the interaction's name")?;
    let limit = Limit("participants", limits::PARAMETERS);
    let ports = tokens.group(Delimiter::Parenthesis)?.rest(limit, |tokens| {
        participant(tokens).map_err(|fault| fault.hint("a participant is `Component.port`"))
    })?;
    tokens.expect(";")?;
    Ok(Interaction { doc, name, ports })
}

fn participant(tokens: &mut Tokens) -> Parsed<(Name, Name)> {
    let component = tokens.name("a component")?;
    tokens.expect(".")?;
    Ok((component, tokens.name("a port")?))
}

fn rule(tokens: &mut Tokens, doc: String) -> Parsed<Rule> {
    let name = tokens.name("the predicate's name")?;
    let indices = indices(tokens, Side::Head)?;
    let parameters = tokens.parenthesized(Limit("parameters", limits::PARAMETERS), |tokens| {
        Ok(Parameter { borrowed: tokens.eat("&"), name: tokens.name("a parameter")? })
    })?;
    tokens.expect("<-")?;
    let body = formula(tokens)?;
    end_of_formula(tokens, ";")?;
    Ok(Rule { doc, name, indices, parameters, body })
}

fn check(tokens: &mut Tokens, doc: String, expected: Expected) -> Parsed<Check> {
    let name = tokens.name("the check's name")?;
    let hint = "a check has a name: `prove safe: Ring() never deadlock;`";
    tokens.expect(":").map_err(|fault| fault.hint(hint))?;
    let sentence = formula(tokens)?;
    end_of_formula(tokens, "never")?;
    let mut ahead = *tokens;
    if ahead.eat("deadlock") && !ahead.peek("@") && { ahead }.group(Delimiter::Parenthesis).is_err()
    {
        *tokens = ahead;
        tokens.expect(";")?;
        return Ok(Check { doc, name, expected, sentence, pattern: None });
    }
    let pattern = formula(tokens)?;
    if pattern.atoms.is_empty() {
        let message = "every marking contains the empty pattern";
        return Err(Fault::new(ErrorKind::Syntax, tokens.last(), message)
            .hint("write `deadlock`, or at least one component or interaction"));
    }
    end_of_formula(tokens, ";")?;
    Ok(Check { doc, name, expected, sentence, pattern: Some(pattern) })
}
