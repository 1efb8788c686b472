//! The grammar of the attributes before an item.

use std::time::Duration;

use proc_macro2::Delimiter;

use super::ast::Name;
use super::tokens::{Limit, Parsed, Tokens};
use crate::diagnostic::ErrorKind;
use crate::fault::Fault;
use crate::limits;
use crate::system::symbolic::Attributes;
use crate::system::{Lint, Lints};

/// Takes one attribute after its `#`, and says whether only a check may have it.
pub(super) fn attribute(tokens: &mut Tokens, attributes: &mut Attributes) -> Parsed<bool> {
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
        "work" => {
            let units = amount(&mut inside, "whole units of work", |text| text.parse().ok())?;
            attributes.work.replace(units).is_some()
        }
        "ignore" => {
            let reason = inside.eat("=").then(|| inside.string("a reason in quotes"));
            attributes.ignore.replace(reason.transpose()?.unwrap_or_default()).is_some()
        }
        "deny" => {
            let mut denied = inside.group(Delimiter::Parenthesis)?;
            let hint = "deny all `warnings`, and `#[allow(…)]` those that are meant";
            denied.expect("warnings").map_err(|fault| fault.hint(hint))?;
            if !denied.at_end() {
                return Err(denied.expected("`)`").hint(hint));
            }
            std::mem::replace(&mut attributes.denies_warnings, true)
        }
        "allow" => {
            let limit = Limit("names of warnings", limits::PARAMETERS);
            for lints in inside.group(Delimiter::Parenthesis)?.rest(limit, warning_name)? {
                attributes.allowed = attributes.allowed | lints;
            }
            false
        }
        _ => {
            let message = format!("there is no attribute {name}");
            let is_near = |form: &&str| {
                let word = form.split('(').next().unwrap_or(form);
                strsim::damerau_levenshtein(word, &name.text) <= 2
            };
            let hint = match ["work(UNITS)", "allow(NAME)", "deny(warnings)"]
                .into_iter()
                .find(is_near)
            {
                Some(form) => format!("did you mean `{form}`?"),
                None => "a check takes `timeout(SECONDS)`, `memory(MIB)` and `ignore`".to_owned(),
            };
            return Err(Fault::new(ErrorKind::Syntax, name.span, message).hint(hint));
        }
    };
    if was_given {
        let message = format!("{name} is given twice");
        return Err(Fault::new(ErrorKind::DuplicateName, name.span, message));
    }
    if inside.at_end() { Ok(name.text != "allow") } else { Err(inside.expected("`]`")) }
}

fn amount<T>(tokens: &mut Tokens, unit: &str, read: impl Fn(&str) -> Option<T>) -> Parsed<T> {
    let mut inside = tokens.group(Delimiter::Parenthesis)?;
    let amount = inside.literal(&format!("a number of {unit}"), read)?;
    if inside.at_end() { Ok(amount) } else { Err(inside.expected("`)`")) }
}

fn warning_name(tokens: &mut Tokens) -> Parsed<Lints> {
    let name: Name = tokens.name("the name of a warning")?;
    Lints::named(&name.text).ok_or_else(|| {
        let names = Vec::from_iter(Lint::ALL.iter().map(|lint| lint.name())).join("`, `");
        Fault::new(ErrorKind::UnknownName, name.span, format!("no warning is called {name}"))
            .hint(format!("the names are `{names}`"))
    })
}
