//! What stands between the braces of a component.

use std::fmt;

use super::words::{list, names, states, within};
use crate::spec::{Argument, ComponentType, Fairness, Move};

impl fmt::Display for ComponentType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all: Vec<usize> = (0..self.states).collect();
        f.write_str(&within(" states ", names("s", &all), ";"))?;
        for (number, variable) in self.variables.iter().enumerate() {
            let start = within(" = ", list(&variable.start), "");
            write!(f, " var v{number}: {}{start};", variable.ty)?;
        }
        for line in &self.finals {
            let states = within(" ", names("s", &line.states), "");
            write!(f, " final{states}{};", within(" if ", list(&line.guard), ""))?;
        }
        self.moves.iter().try_for_each(|line| write!(f, " {line}"))
    }
}

impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let arguments = self.arguments.iter().enumerate().map(|(at, argument)| match argument {
            Argument::Take(ty) => format!("t{at}: {ty}"),
            Argument::Offer(value) => value.to_string(),
        });
        let port = names("p", &self.port) + &within("(", list(arguments), ")");
        f.write_str(match self.fairness {
            Fairness::Plain => "",
            Fairness::May => "may ",
            Fairness::Fair => "fair ",
        })?;
        match &self.states {
            Some((from, to)) => write!(f, "{} {}-> s{to}", states(from), within("-", port, ""))?,
            None if self.port.is_none() => f.write_str("on _")?,
            None => write!(f, "on {port}")?,
        }
        f.write_str(&within(" if ", list(&self.guard), ""))?;
        let updates = self.updates.iter();
        let updates = updates.map(|u| format!("v{} {}= {}", u.variable, list(u.op), u.value));
        match updates.collect::<Vec<_>>().join("; ") {
            none if none.is_empty() => f.write_str(";"),
            updates => write!(f, " {{ {updates} }}"),
        }
    }
}
