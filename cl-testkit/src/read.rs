//! Reads a pattern in the generators' names, so that the interpreter can judge a printed lemma.

use crate::print::notation;
use crate::spec::{Atom, Expr, Filter, Formula, Op, Property, Repeat};

const INFIX: [Op; 13] = {
    use Op::*;
    [Or, And, Eq, Ne, Lt, Le, Gt, Ge, Add, Sub, Mul, Div, Rem]
};
const DOUBLE_SIGNS: [&str; 7] = ["||", "&&", "==", "!=", "<=", ">=", "::"];

/// The property that this text would be after `never`, unless it is no pattern.
pub fn read_pattern(text: &str) -> Option<Property> {
    let mut reader = Reader { rest: text.trim_start(), names: Vec::new() };
    let atoms = if reader.peek() == "if" { Vec::new() } else { reader.atoms(&mut Vec::new())? };
    let condition = if reader.eat("if") { Some(reader.expr(0)?) } else { None };
    // The interpreter never asks for the type of a pattern's variable.
    let pattern = Formula { variables: vec![0; reader.names.len()], anonymous: Vec::new(), atoms };
    reader.rest.is_empty().then_some(Property::Pattern(pattern, condition))
}

/// The number in a name such as `C3`.
fn numbered(prefix: char, name: &str) -> Option<usize> {
    name.strip_prefix(prefix)?.parse().ok()
}

struct Reader<'a> {
    rest: &'a str,
    /// The name of each variable of the pattern.
    names: Vec<&'a str>,
}

impl<'a> Reader<'a> {
    fn peek(&self) -> &'a str {
        let word = self.rest.find(|c: char| !c.is_alphanumeric() && c != '_');
        let length = match word.unwrap_or(self.rest.len()) {
            0 if DOUBLE_SIGNS.iter().any(|sign| self.rest.starts_with(sign)) => 2,
            0 => self.rest.chars().next().map_or(0, char::len_utf8),
            length => length,
        };
        &self.rest[..length]
    }

    fn token(&mut self) -> &'a str {
        let token = self.peek();
        self.rest = self.rest[token.len()..].trim_start();
        token
    }

    fn eat(&mut self, token: &str) -> bool {
        self.peek() == token && self.token() == token
    }

    fn expect(&mut self, token: &str) -> Option<()> {
        self.eat(token).then_some(())
    }

    /// Items between commas, and then the closing token.
    fn list<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        self.expect(close).map(|()| items)
    }

    /// An expression between two tokens.
    fn between(&mut self, open: &str, close: &str) -> Option<Expr> {
        self.expect(open)?;
        let expr = self.expr(0)?;
        self.expect(close).map(|()| expr)
    }

    fn fresh(&mut self, name: &'a str) -> usize {
        self.names.push(name);
        self.names.len() - 1
    }

    fn known(&self, name: &str) -> Option<usize> {
        self.names.iter().rposition(|known| *known == name)
    }

    /// Reads a formula, and notes the variables that a copy of it would have for itself.
    fn atoms(&mut self, own: &mut Vec<usize>) -> Option<Vec<Atom>> {
        if self.eat("exists") {
            let names = self.list(".", |reader| Some(reader.token()))?;
            own.extend(names.into_iter().map(|name| self.fresh(name)));
        }
        let mut atoms = vec![self.atom(own)?];
        while self.eat("*") {
            atoms.push(self.atom(own)?);
        }
        Some(atoms)
    }

    fn atom(&mut self, own: &mut Vec<usize>) -> Option<Atom> {
        if self.eat("all") {
            Some(Atom::All(self.filter()?))
        } else if self.eat("repeat") {
            let (least, mut own) = (self.expr(0)?, Vec::new());
            self.expect("{")?;
            let atoms = self.atoms(&mut own)?;
            self.expect("}")?;
            Some(Atom::Repeat(Repeat { most: Some(least.clone()), least, own, atoms }))
        } else if let Some(ty) = numbered('I', self.peek()) {
            self.token();
            Some(Atom::Interaction(ty, self.variables(own)?))
        } else {
            let filter = self.filter()?;
            Some(Atom::Component(self.variables(own)?[0], filter))
        }
    }

    fn variables(&mut self, own: &mut Vec<usize>) -> Option<Vec<usize>> {
        self.expect("(")?;
        self.list(")", |reader| match reader.token() {
            "_" => {
                own.push(reader.fresh("_"));
                own.last().copied()
            }
            name => Some(reader.known(name).unwrap_or_else(|| reader.fresh(name))),
        })
    }

    fn filter(&mut self) -> Option<Filter> {
        let ty = numbered('C', self.token())?;
        let states = if self.eat("@") { self.states()? } else { Vec::new() };
        let condition = if self.peek() == "[" { Some(self.between("[", "]")?) } else { None };
        Some(Filter { ty, states, condition })
    }

    fn states(&mut self) -> Option<Vec<usize>> {
        let state = |reader: &mut Self| numbered('s', reader.token());
        if self.eat("{") { self.list("}", state) } else { Some(vec![state(self)?]) }
    }

    /// An expression whose operators bind more tightly than `above`.
    fn expr(&mut self, above: u8) -> Option<Expr> {
        let mut left = self.operand()?;
        while let Some(op) = INFIX.into_iter().find(|&op| {
            let (sign, binds) = notation(op);
            sign == self.peek() && binds > above
        }) {
            self.token();
            left = left.op(op, self.expr(notation(op).1)?);
        }
        Some(left)
    }

    fn operand(&mut self) -> Option<Expr> {
        if self.peek() == "(" {
            return self.between("(", ")");
        }
        Some(match self.token() {
            "!" => Expr::Not(Box::new(self.operand()?)),
            "@" => Expr::State(self.states()?),
            word @ ("true" | "false") => Expr::Bool(word == "true"),
            "if" => {
                let (test, then) = (self.expr(0)?, self.between("{", "}")?);
                self.expect("else")?;
                let other =
                    if self.peek() == "if" { self.operand() } else { self.between("{", "}") };
                Expr::If(Box::new([test, then, other?]))
            }
            word @ ("min" | "max") => {
                let (op, left) =
                    (if word == "min" { Op::Min } else { Op::Max }, self.between("(", ",")?);
                let right = self.expr(0)?;
                self.expect(")").map(|()| left.op(op, right))?
            }
            word @ ("count" | "sum") => {
                self.expect("(")?;
                let filter = Box::new(self.filter()?);
                match word {
                    "sum" => Expr::Sum(filter, Box::new(self.between(",", ")")?)),
                    _ => self.expect(")").map(|()| Expr::Count(filter))?,
                }
            }
            _ if self.eat("::") => self.operand()?,
            name if self.eat(".") => Expr::Field(self.known(name)?, numbered('v', self.token())?),
            name => self.name(name)?,
        })
    }

    fn name(&self, name: &str) -> Option<Expr> {
        if let Some((ty, value)) = name.split_once('V') {
            return Some(Expr::Value(numbered('E', ty)?, value.parse().ok()?));
        }
        (name.parse().ok().map(Expr::Number))
            .or_else(|| numbered('K', name).map(Expr::Constant))
            .or_else(|| numbered('v', name).map(Expr::Variable))
            .or_else(|| self.known(name).map(Expr::Component))
    }
}
