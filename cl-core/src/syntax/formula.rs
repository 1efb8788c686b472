//! The grammar of formulas.

use proc_macro2::Delimiter;

use super::ast::{Atom, Formula, Index, Name};
use super::item::{STATES, state_name};
use super::tokens::{Limit, Parsed, Tokens};
use crate::fault::Fault;
use crate::limits;

pub(super) fn formula(tokens: &mut Tokens) -> Parsed<Formula> {
    let exists = quantifier(tokens)?;
    let mut atoms = Vec::new();
    loop {
        if let Some(atom) = atom(tokens)? {
            if atoms.len() == limits::ATOMS {
                return Err(Fault::limit(atom.name.span, "atoms", limits::ATOMS));
            }
            atoms.push(atom);
        }
        if !tokens.eat("*") {
            return Ok(Formula { exists, atoms });
        }
    }
}

/// Takes the token that must follow a formula.
pub(super) fn end_of_formula(tokens: &mut Tokens, end: &str) -> Parsed<()> {
    if tokens.eat(end) {
        return Ok(());
    }
    let fault = tokens.expected(&format!("`*` or `{end}`"));
    Err(if tokens.peek(",") || tokens.peek("&") {
        fault.hint("atoms are joined by `*`")
    } else if tokens.peek("|") {
        fault.hint("write each alternative as a rule or a check of its own")
    } else if tokens.peek("@") {
        fault.hint("the state comes before the variable: `Component@state(x)`")
    } else if tokens.peek("always") || tokens.peek("eventually") {
        fault.hint("a check says what must `never` be reached: `deadlock`, or a pattern")
    } else if fault.span.start().line > tokens.last().end().line {
        fault.label(tokens.last(), format!("a `*` or `{end}` may be missing after this"))
    } else {
        fault
    })
}

fn quantifier(tokens: &mut Tokens) -> Parsed<Vec<Name>> {
    let mut ahead = *tokens;
    if !(ahead.eat("exists") && ahead.peek_name()) {
        return Ok(Vec::new());
    }
    *tokens = ahead;
    tokens.list(".", Limit("variables", limits::ATOMS), |tokens| tokens.name("a variable"))
}

/// `None` is `emp`.
fn atom(tokens: &mut Tokens) -> Parsed<Option<Atom>> {
    if tokens.peek("!") {
        let hint = "there is no negation: list the other states, as in `Component@{a, b}(x)`";
        return Err(tokens.expected("an atom").hint(hint));
    }
    let name = tokens.name("an atom")?;
    let states = if tokens.eat("@") { states(tokens)? } else { Vec::new() };
    let indices = indices(tokens, Side::Body)?;
    let bare = states.is_empty() && indices.is_empty();
    match { *tokens }.group(Delimiter::Parenthesis) {
        Err(_) if bare && name.text == "emp" => Ok(None),
        Err(fault) if name.text == "exists" => {
            Err(fault.hint("a formula has one `exists`, at its start: `exists x, y. …`"))
        }
        Err(fault) if bare && strsim::osa_distance(&name.text.to_lowercase(), "deadlock") <= 2 => {
            Err(fault.hint("did you mean `deadlock`?"))
        }
        Err(fault) if !states.is_empty() => Err(fault
            .hint(format!("a component needs a variable: `{}@{}(x)`", name.text, states[0].text))),
        Err(fault) => Err(fault.hint(format!("{name} needs its arguments, or `()` for none"))),
        Ok(_) => {
            let args = tokens.parenthesized(Limit("arguments", limits::PARAMETERS), argument)?;
            Ok(Some(Atom { name, states, indices, args }))
        }
    }
}

fn argument(tokens: &mut Tokens) -> Parsed<Name> {
    if tokens.peek("&") {
        return Err(tokens.expected("a variable").hint("only a rule's head writes `&`"));
    }
    tokens.name("a variable")
}

fn states(tokens: &mut Tokens) -> Parsed<Vec<Name>> {
    match tokens.group(Delimiter::Brace) {
        Ok(inside) => inside.rest(STATES, state_name),
        Err(_) => Ok(vec![state_name(tokens)?]),
    }
}

/// The side of a rule that an index stands on.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Head,
    Body,
}

pub(super) fn indices(tokens: &mut Tokens, side: Side) -> Parsed<Vec<Index>> {
    if tokens.peek("<-") || !tokens.eat("<") {
        return Ok(Vec::new());
    }
    tokens.list(">", Limit("indices", limits::INDICES), |tokens| index(tokens, side))
}

fn index(tokens: &mut Tokens, side: Side) -> Parsed<Index> {
    if !tokens.peek_name() {
        return tokens.number("an index").map(Index::Number);
    }
    let variable = tokens.name("an index")?;
    let (sign, other) = match side {
        Side::Head => ("+", "-"),
        Side::Body => ("-", "+"),
    };
    if tokens.peek(other) {
        let hint = "indices only count down: `k + 1` goes in a head, and `k - 1` in a body";
        return Err(tokens.expected(&format!("`{sign}`, `,` or `>`")).hint(hint));
    }
    let amount = if tokens.eat(sign) { tokens.number("a number")? } else { 0 };
    Ok(Index::Offset(variable, amount))
}
