//! The grammar of checks: their constants, and what they call bad.

use proc_macro2::Delimiter;

use super::ast::{Bad, Check, Formula, Pattern, Setting};
use super::expr::{after_expr, expr};
use super::formula::{counts, end_of_formula, filter, filter_of, formula};
use super::tokens::{Limit, Parsed, Tokens};
use crate::fault::Fault;
use crate::limits;
use crate::system::Expected;
use crate::system::symbolic::Attributes;

pub(super) fn check(
    tokens: &mut Tokens,
    doc: String,
    attributes: Attributes,
    expected: Expected,
) -> Parsed<Check> {
    let name = tokens.name("the check's name")?;
    let mut with = Vec::new();
    if tokens.eat("with") {
        with = tokens.list(":", Limit("constants after `with`", limits::PARAMETERS), setting)?;
    } else {
        let hint = "a check has a name: `prove safe: Ring() never deadlock;`";
        tokens.expect(":").map_err(|fault| fault.hint(hint))?;
    }
    let sentence = formula(tokens)?;
    end_of_formula(tokens, "never")?;
    Ok(Check { doc, attributes, name, expected, with, sentence, bad: bad(tokens)? })
}

fn setting(tokens: &mut Tokens) -> Parsed<Setting> {
    let name = tokens.name("a constant")?;
    tokens.expect("=")?;
    let (least, most) = counts(tokens)?;
    Ok(Setting { name, least, most })
}

/// Takes what follows `never`, with its `;`.
pub(super) fn bad(tokens: &mut Tokens) -> Parsed<Bad> {
    if at_deadlock(*tokens) {
        tokens.skip();
        let bad = if tokens.eat("of") { Bad::DeadlockOf(filter(tokens)?) } else { Bad::Deadlock };
        tokens.expect(";").map(|()| bad)
    } else if tokens.eat_before_a_name("starvation") {
        let hint = "write `never starvation of Thread@trying until @inside;`";
        starvation(tokens).map_err(|fault| fault.or_hint(hint))
    } else if tokens.eat_before_a_name("forever") {
        if at_deadlock(*tokens) {
            let hint = "a deadlock lasts for ever already: write `never deadlock`";
            return Err(tokens.expected("a pattern").hint(hint));
        }
        pattern(tokens).map(Bad::Forever)
    } else {
        pattern(tokens).map(Bad::Pattern)
    }
}

/// A component may be called `deadlock`, and then its atom goes on.
fn at_deadlock(mut tokens: Tokens) -> bool {
    tokens.eat("deadlock")
        && !tokens.peek("@")
        && !tokens.peek_group(Delimiter::Parenthesis)
        && !tokens.peek_group(Delimiter::Bracket)
}

fn starvation(tokens: &mut Tokens) -> Parsed<Bad> {
    tokens.expect("of")?;
    let of = filter(tokens)?;
    tokens.expect("until")?;
    let until = filter_of(of.name.clone(), tokens, 0)?;
    tokens.expect(";")?;
    Ok(Bad::Starvation { of, until: until.into() })
}

/// A component may be called `if`. So `if …` is first tried as atoms, and only then as a pattern
/// that is nothing but its condition.
fn pattern(tokens: &mut Tokens) -> Parsed<Pattern> {
    let mut ahead = *tokens;
    match with_atoms(&mut ahead) {
        Err(_) if tokens.peek("if") => {
            with_condition(Formula::default(), tokens.next_span(), tokens)
        }
        result => {
            *tokens = ahead;
            result
        }
    }
}

fn with_atoms(tokens: &mut Tokens) -> Parsed<Pattern> {
    let (span, formula) = (tokens.next_span(), formula(tokens)?);
    if formula.is_emp() && !tokens.peek("if") {
        return Err(Fault::empty_pattern(tokens.last()));
    }
    with_condition(formula, span, tokens)
}

fn with_condition(
    formula: Formula,
    span: proc_macro2::Span,
    tokens: &mut Tokens,
) -> Parsed<Pattern> {
    let condition = tokens.eat("if").then(|| expr(tokens)).transpose()?;
    if condition.is_some() && !tokens.peek(";") {
        return Err(after_expr(tokens, "`;`"));
    }
    end_of_formula(tokens, ";")?;
    Ok(Pattern { span, formula, condition })
}
