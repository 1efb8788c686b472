//! The grammar of checks: their attributes, their constants, and what they call bad.

use std::time::Duration;

use proc_macro2::Delimiter;

use super::ast::{Attributes, Bad, Check, Expr, Name, Pattern};
use super::expr::{after_expr, expr};
use super::formula::{end_of_formula, filter, formula};
use super::tokens::{Limit, Parsed, Tokens};
use crate::diagnostic::ErrorKind;
use crate::fault::Fault;
use crate::limits;
use crate::system::Expected;

/// Takes one attribute after its `#`.
pub(super) fn attribute(tokens: &mut Tokens, attributes: &mut Attributes) -> Parsed<()> {
    let mut inside = tokens.group(Delimiter::Bracket)?;
    let name = inside.name("an attribute")?;
    let was_given = match name.text.as_str() {
        "timeout" => {
            let time = amount(&mut inside, "seconds", |text| {
                let seconds = text.parse().ok()?;
                Some(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
            })?;
            attributes.timeout.replace(time).is_some()
        }
        "memory" => {
            let mib = amount(&mut inside, "whole MiB", |text| text.parse().ok())?;
            attributes.memory.replace(mib).is_some()
        }
        "ignore" => std::mem::replace(&mut attributes.ignored, true),
        _ => {
            let message = format!("there is no attribute {name}");
            return Err(Fault::new(ErrorKind::Syntax, name.span, message)
                .hint("a check takes `timeout(SECONDS)`, `memory(MIB)` and `ignore`"));
        }
    };
    if was_given {
        return Err(Fault::new(
            ErrorKind::DuplicateName,
            name.span,
            format!("{name} is given twice"),
        ));
    }
    if inside.at_end() { Ok(()) } else { Err(inside.expected("`]`")) }
}

fn amount<T>(tokens: &mut Tokens, unit: &str, read: impl Fn(&str) -> Option<T>) -> Parsed<T> {
    let mut inside = tokens.group(Delimiter::Parenthesis)?;
    let amount = inside.literal(&format!("a number of {unit}"), read)?;
    if inside.at_end() { Ok(amount) } else { Err(inside.expected("`)`")) }
}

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

fn setting(tokens: &mut Tokens) -> Parsed<(Name, Expr)> {
    let name = tokens.name("a constant")?;
    tokens.expect("=")?;
    Ok((name, expr(tokens)?))
}

/// Takes what follows `never`, with its `;`.
pub(super) fn bad(tokens: &mut Tokens) -> Parsed<Bad> {
    let mut ahead = *tokens;
    if ahead.eat("deadlock")
        && !ahead.peek("@")
        && !ahead.peek_group(Delimiter::Parenthesis)
        && !ahead.peek_group(Delimiter::Bracket)
    {
        *tokens = ahead;
        let bad = if tokens.eat("of") { Bad::DeadlockOf(filter(tokens)?) } else { Bad::Deadlock };
        return tokens.expect(";").map(|()| bad);
    }
    let (span, formula) = (tokens.next_span(), formula(tokens)?);
    if formula.atoms.is_empty() && formula.repeats.is_empty() && formula.rest.is_empty() {
        return Err(Fault::empty_pattern(tokens.last()));
    }
    let condition = tokens.eat("if").then(|| expr(tokens)).transpose()?;
    if condition.is_some() && !tokens.peek(";") {
        return Err(after_expr(tokens, "`;`"));
    }
    end_of_formula(tokens, ";")?;
    Ok(Bad::Pattern(Pattern { span, formula, condition }))
}
