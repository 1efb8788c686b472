//! The grammar of formulas.

use proc_macro2::Delimiter;

use super::ast::{Atom, Expr, Formula, Index, Most, Name, Repeat};
use super::expr::{enclosed, expr, states};
use super::tokens::{Limit, Parsed, Tokens};
use crate::diagnostic::ErrorKind;
use crate::fault::Fault;
use crate::limits;

pub(super) const NO_FORALL: &str = "there is no `forall`: a rule says `repeat 1.. { Component(_) }` for any \
     number of copies, and a pattern says `all Component@state` of every component";

pub(super) fn formula(tokens: &mut Tokens) -> Parsed<Formula> {
    part_of_formula(tokens, &mut 0)
}

/// `atoms` counts those of the whole formula, in which this may be the body of a `repeat`.
fn part_of_formula(tokens: &mut Tokens, atoms: &mut usize) -> Parsed<Formula> {
    let mut formula = Formula { exists: quantifier(tokens)?, ..Formula::default() };
    loop {
        let span = tokens.next_span();
        if tokens.eat_before_a_name("all") {
            formula.rest.push(filter(tokens)?);
            *atoms += 1;
            if tokens.peek(".") || tokens.peek(",") {
                return Err(tokens.expected("`*`, `if` or `;`").hint(NO_FORALL));
            } else if tokens.peek_group(Delimiter::Parenthesis) {
                return Err(tokens
                    .expected("`*`, `if` or `;`")
                    .hint("`all` takes no variable: `all Component@state`"));
            }
        } else if at_repeat(*tokens) {
            formula.repeats.push(repeat(tokens, formula.atoms.len(), atoms)?);
            *atoms += 1;
        } else if let Some(atom) = atom(tokens)? {
            formula.atoms.push(atom);
            *atoms += 1;
        }
        if *atoms > limits::ATOMS {
            return Err(Fault::limit(span, "atoms", limits::ATOMS));
        } else if !tokens.eat("*") {
            return Ok(formula);
        }
    }
}

/// An atom may be called `repeat`, but no brace follows its arguments.
fn at_repeat(mut tokens: Tokens) -> bool {
    tokens.eat("repeat")
        && !tokens.peek("@")
        && !tokens.peek("<")
        && !tokens.peek_group(Delimiter::Bracket)
        && (!tokens.peek_group(Delimiter::Parenthesis)
            || counts(&mut tokens).is_ok() && tokens.peek_group(Delimiter::Brace))
}

fn repeat(tokens: &mut Tokens, after: usize, atoms: &mut usize) -> Parsed<Repeat> {
    let hint = "write `repeat 3 { … }`, `repeat 1.. { … }` or `repeat 0..=N { … }`";
    let keyword = tokens.name("`repeat`")?;
    let (least, most) = counts(tokens).map_err(|fault| fault.or_hint(hint))?;
    let mut inside = tokens.group(Delimiter::Brace).map_err(|fault| fault.hint(hint))?;
    let body = part_of_formula(&mut inside, atoms)?;
    if !inside.at_end() {
        end_of_formula(&mut inside, "}")?;
    }
    Ok(Repeat { keyword, after, least, most, body })
}

/// Takes `3`, `1..` or `1..=3`.
pub(super) fn counts(tokens: &mut Tokens) -> Parsed<(Expr, Most)> {
    let least = expr(tokens)?;
    Ok((
        least,
        if tokens.eat("..=") {
            Most::Bound(expr(tokens)?)
        } else if tokens.eat("..") {
            Most::Unbounded
        } else {
            Most::Same
        },
    ))
}

/// Takes `C@q[cond]`, as an atom without arguments.
pub(super) fn filter(tokens: &mut Tokens) -> Parsed<Atom> {
    filter_of(tokens.name("an atom")?, tokens, 0)
}

/// Takes what follows the name of a filter, inside so many expressions.
pub(super) fn filter_of(name: Name, tokens: &mut Tokens, depth: usize) -> Parsed<Atom> {
    refuse_path(&name, tokens)?;
    let states = if tokens.eat("@") { states(tokens)? } else { Vec::new() };
    let condition = tokens
        .peek_group(Delimiter::Bracket)
        .then(|| enclosed(tokens, Delimiter::Bracket, depth))
        .transpose()?;
    Ok(Atom { name, states, condition, indices: Vec::new(), args: Vec::new(), copies: None })
}

/// Explains `std::Mutex` where the name of a type belongs.
pub(super) fn refuse_path(name: &Name, tokens: &Tokens) -> Parsed<()> {
    if name.text != "std" || !tokens.peek("::") {
        return Ok(());
    }
    Err(Fault::new(ErrorKind::Syntax, name.span, "`std::` has templates, not types")
        .hint("make a type of it, and use that: `component Lock = std::Mutex;`"))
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
    if !tokens.eat_before_a_name("exists") {
        return Ok(Vec::new());
    }
    tokens.list(".", Limit("variables", limits::ATOMS), |tokens| tokens.name("a variable"))
}

/// `None` is `emp`.
fn atom(tokens: &mut Tokens) -> Parsed<Option<Atom>> {
    if tokens.peek("!") {
        let hint = "there is no negation: list the other states, as in `Component@{a, b}(x)`";
        return Err(tokens.expected("an atom").hint(hint));
    }
    let Atom { name, states, condition, .. } = filter(tokens)?;
    let indices = indices(tokens, Side::Body)?;
    let bare = states.is_empty() && condition.is_none() && indices.is_empty();
    match { *tokens }.group(Delimiter::Parenthesis) {
        Err(_) if bare && name.text == "emp" => Ok(None),
        Err(fault) if name.text == "exists" => {
            Err(fault.hint("a formula has one `exists`, at its start: `exists x, y. …`"))
        }
        Err(fault) if bare && is_universal(&name) && tokens.peek_name() => {
            Err(fault.hint(NO_FORALL))
        }
        Err(fault) if bare && strsim::osa_distance(&name.text.to_lowercase(), "deadlock") <= 2 => {
            Err(fault.hint("did you mean `deadlock`?"))
        }
        Err(fault) if bare && tokens.peek("of") => {
            Err(fault.hint("only `deadlock` and `starvation` take `of`"))
        }
        Err(fault) if condition.is_some() => {
            Err(fault.hint("a component needs a variable after its filter, or `(_)`"))
        }
        Err(fault) if !states.is_empty() => Err(fault
            .hint(format!("a component needs a variable: `{}@{}(x)`", name.text, states[0].text))),
        Err(fault) => Err(fault.hint(format!("{name} needs its arguments, or `()` for none"))),
        Ok(_) => {
            let args = tokens.parenthesized(Limit("arguments", limits::PARAMETERS), argument)?;
            Ok(Some(Atom { name, states, condition, indices, args, copies: None }))
        }
    }
}

fn is_universal(name: &Name) -> bool {
    ["forall", "for_all", "for", "foreach", "each", "every"].contains(&&*name.text.to_lowercase())
}

fn argument(tokens: &mut Tokens) -> Parsed<Name> {
    if tokens.peek("&") {
        return Err(tokens.expected("a variable").hint("only a rule's head writes `&`"));
    }
    tokens.variable("a variable")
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
