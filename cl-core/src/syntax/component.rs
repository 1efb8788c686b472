//! The grammar of components. After an error it moves on to the next line of the component.
//!
//! No word is reserved. A word such as `var` is a keyword only if a name follows it: `var n: …`
//! declares a variable, and `var -> b;` is a move from a state that is called `var`.

use proc_macro2::{Delimiter, TokenTree};

use super::ast::{
    Argument, Component, Field, Final, Instantiation, Item, Move, Name, Operator, State, Type,
    Update,
};
use super::expr::{self, Expr, STATES, after_expr, expr, state_name, states};
use super::tokens::{Limit, Parsed, Tokens};
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::limits;
use crate::system::Lints;
use crate::system::symbolic::Fairness;

/// Takes a component, a template, or an instantiation of one.
pub(super) fn component(
    tokens: &mut Tokens,
    doc: String,
    allowed: Lints,
    faults: &mut Faults,
) -> Parsed<Item> {
    let name = tokens.name("the component's name")?;
    if tokens.eat("=") {
        let hint = "write `component Jobs = Channel<4>;` or `component Lock = std::Mutex;`";
        let instantiation = instantiation(tokens, doc, allowed, name);
        return instantiation.map(Item::Instantiation).map_err(|fault| fault.or_hint(hint));
    }
    let parameter = |tokens: &mut Tokens| tokens.value_name("a parameter");
    let parameters =
        tokens.eat("<").then(|| tokens.list(">", PARAMETERS, parameter)).transpose()?;
    let mut body = tokens.group(Delimiter::Brace)?;
    let (states, fields, moves, finals) = Default::default();
    let mut component = Component {
        doc,
        allowed,
        name,
        template: None,
        arguments: Vec::new(),
        states,
        fields,
        moves,
        finals,
    };
    while !body.at_end() && !faults.is_full() {
        let start = body;
        if faults.keep(member(&mut body, &mut component)).is_none() {
            body = start;
            skip_member(&mut body);
        }
    }
    Ok(match parameters {
        Some(parameters) => Item::Template(parameters, component),
        None => Item::Component(component),
    })
}

const PARAMETERS: Limit = Limit("parameters of a template", limits::PARAMETERS);

fn instantiation(
    tokens: &mut Tokens,
    doc: String,
    allowed: Lints,
    name: Name,
) -> Parsed<Instantiation> {
    let mut template = tokens.name("a template")?;
    let is_std = template.text == "std" && tokens.eat("::");
    if is_std {
        template = tokens.name("a template")?;
    }
    let arguments = tokens.eat("<").then(|| tokens.list(">", PARAMETERS, expr::argument));
    let arguments = arguments.transpose()?.unwrap_or_default();
    tokens.expect(";")?;
    Ok(Instantiation { doc, allowed, name, is_std, template, arguments })
}

fn skip_member(tokens: &mut Tokens) {
    while let Some(token) = tokens.skip() {
        let goes_on = || ["-", "else", ";", "&", "|"].iter().any(|next| tokens.peek(next));
        match token {
            TokenTree::Punct(end) if end.as_char() == ';' => return,
            TokenTree::Group(end) if end.delimiter() == Delimiter::Brace && !goes_on() => return,
            _ => {}
        }
    }
}

fn member(tokens: &mut Tokens, component: &mut Component) -> Parsed<()> {
    let doc = tokens.doc();
    let is_first = component.states.is_empty() && component.moves.is_empty();
    if tokens.eat_before_a_name("states") || is_first && tokens.eat("states") {
        if !component.states.is_empty() {
            return Err(Fault::new(
                ErrorKind::Syntax,
                tokens.last(),
                "this is a second `states` line",
            )
            .hint("list every state in one"));
        }
        component.states = tokens.list(";", STATES, state)?;
    } else if tokens.eat("final") {
        component.finals.push(finals(tokens)?);
    } else if tokens.eat_before_a_name("var") {
        let field =
            field(tokens, doc).map_err(|fault| fault.or_hint("write `var n: 0..=3 = 0;`"))?;
        if component.fields.len() == limits::FIELDS {
            return Err(Fault::limit(field.name.span, "variables in a component", limits::FIELDS));
        }
        component.fields.push(field);
    } else {
        let starts_with =
            |words: &[&str]| words.iter().any(|word| { *tokens }.eat_before_a_name(word));
        let hint = if starts_with(&["initial", "init", "start"]) {
            "a rule says where each component starts: `Component@state(x)`"
        } else if starts_with(&["state"]) {
            "a component lists its states as `states a, b;`"
        } else if starts_with(&["let"]) {
            "a variable is declared as `var n: 0..=3 = 0;`"
        } else if starts_with(&["on"]) {
            "a move in every state is `on port if guard { updates }`, or `on port;`"
        } else {
            "a move is `a -port-> b;`, or `a -> b;` for an internal step"
        };
        component.moves.push(transition(tokens, doc).map_err(|fault| fault.or_hint(hint))?);
    }
    Ok(())
}

fn state(tokens: &mut Tokens) -> Parsed<State> {
    let (doc, name) = (tokens.doc(), state_name(tokens)?);
    if name.text == "final" {
        return Err(Fault::new(ErrorKind::Syntax, name.span, "a state cannot be called `final`")
            .hint("name it `done`, and mark it with `final done;`"));
    }
    Ok(State { doc, name })
}

fn finals(tokens: &mut Tokens) -> Parsed<Final> {
    let mut states = Vec::new();
    loop {
        // A state may be called `if`, and then a `,`, a `;` or the real `if` follows it.
        let mut ahead = *tokens;
        let is_state = ahead.eat("if")
            && (ahead.peek(",")
                || ahead.peek(";")
                || ahead.peek("if") && expr(&mut ahead).is_err());
        if tokens.peek(";") || tokens.peek("if") && !is_state {
            break;
        }
        states.push(state_name(tokens)?);
        if states.len() > limits::STATES {
            return Err(Fault::limit(tokens.last(), "states", limits::STATES));
        } else if !tokens.eat(",") {
            break;
        }
    }
    let condition = guard(tokens)?;
    match (tokens.eat(";"), &condition) {
        (true, _) => Ok(Final { states, condition }),
        (false, Some(_)) => Err(after_expr(tokens, "`;`")),
        (false, None) => Err(tokens.expected("`,` or `;`")),
    }
}

fn guard(tokens: &mut Tokens) -> Parsed<Option<Expr>> {
    tokens.eat("if").then(|| expr(tokens)).transpose()
}

fn field(tokens: &mut Tokens, doc: String) -> Parsed<Field> {
    let name = tokens.value_name("the variable's name")?;
    tokens.expect(":")?;
    let ty = ty(tokens)?;
    let start = tokens.eat("=").then(|| expr(tokens)).transpose()?;
    tokens.expect(";")?;
    Ok(Field { doc, name, ty, start })
}

fn ty(tokens: &mut Tokens) -> Parsed<Type> {
    let hint = "a type is `bool`, an enum, or a range with both its ends, such as `0..=3`";
    let mut ahead = *tokens;
    if let Ok(name) = ahead.name("a type")
        && (ahead.at_end() || ["=", ";", ","].iter().any(|end| ahead.peek(end)))
    {
        *tokens = ahead;
        return Ok(Type::Named(name));
    }
    let mut ahead = *tokens;
    if let Ok(name) = ahead.name("a type")
        && ahead.peek("<")
    {
        let hint = if name.text == "Option" {
            "add a `bool` that says whether there is a value, or give an enum a value `None`"
        } else {
            "a type is `bool`, an enum or a range: for a collection, keep its length in a range"
        };
        let message = format!("`{}<…>` is not supported as a type", name.text);
        return Err(Fault::new(ErrorKind::Syntax, name.span, message).hint(hint));
    }
    let low = expr(tokens).map_err(|fault| fault.or_hint(hint))?;
    tokens.expect("..=").map_err(|fault| fault.hint(hint))?;
    Ok(Type::Range(low, expr(tokens)?))
}

/// Takes `may` or `fair`, unless it is the state that the move leaves.
fn fairness(tokens: &mut Tokens) -> Fairness {
    for (word, fairness) in [("may", Fairness::May), ("fair", Fairness::Fair)] {
        let mut ahead = *tokens;
        if ahead.eat(word) && (ahead.peek_name() || ahead.peek_group(Delimiter::Brace)) {
            *tokens = ahead;
            return fairness;
        }
    }
    Fairness::Plain
}

fn transition(tokens: &mut Tokens, doc: String) -> Parsed<Move> {
    let (span, fairness) = (tokens.next_span(), fairness(tokens));
    let second = tokens.next_span();
    if self::fairness(&mut { *tokens }) != Fairness::Plain {
        return Err(Fault::new(ErrorKind::Syntax, second, "a move takes one of `may` and `fair`")
            .hint("nobody promises a `may` move, and `fair` is a promise"));
    }
    let from = if tokens.eat_before_a_name("on") { None } else { Some(states(tokens)?) };
    let has_port = match from {
        Some(_) => !tokens.peek("->") && tokens.eat("-"),
        None => !tokens.eat("_"),
    };
    let port = has_port.then(|| tokens.name("a port")).transpose()?;
    let mut values = Vec::new();
    if has_port && tokens.peek_group(Delimiter::Parenthesis) {
        values = tokens.parenthesized(Limit("values", limits::VALUES), argument)?;
    }
    let mut states = None;
    if let Some(from) = from {
        tokens.expect("->")?;
        if tokens.peek("_") {
            let hint = "to stay in each of several states, write a move for each: `a -p-> a;`";
            return Err(tokens.expected("a state").hint(hint));
        }
        states = Some((from, state_name(tokens)?));
    }
    let guard = guard(tokens)?;
    let mut updates = Vec::new();
    if let Ok(mut block) = tokens.group(Delimiter::Brace) {
        while !block.at_end() {
            updates.push(update(&mut block)?);
        }
        tokens.eat(";");
    } else if guard.is_some() && !tokens.peek(";") {
        return Err(after_expr(tokens, "`;` or `{`"));
    } else {
        tokens.expect(";")?;
    }
    Ok(Move { doc, span, fairness, states, port, values, guard, updates })
}

fn argument(tokens: &mut Tokens) -> Parsed<Argument> {
    let mut ahead = *tokens;
    if let Ok(name) = ahead.variable("a value")
        && !ahead.peek("::")
        && ahead.eat(":")
    {
        *tokens = ahead;
        return Ok(Argument::Taken(name.unless_literal()?, ty(tokens)?));
    }
    expr(tokens).map(Argument::Offered)
}

fn update(tokens: &mut Tokens) -> Parsed<Update> {
    let hint = "updates are `x = …`, `x += …` or `x -= …`, with `;` between them";
    if tokens.peek("if") {
        let hint = "write two moves with guards, or `x = if … { … } else { … }`";
        return Err(tokens.expected("a variable").hint(hint));
    }
    let field = tokens.name("a variable").map_err(|fault| fault.hint(hint))?;
    let operators = [("+=", Some(Operator::Add)), ("-=", Some(Operator::Subtract)), ("=", None)];
    let found = operators.into_iter().find(|(text, _)| !tokens.peek("==") && tokens.eat(text));
    let (_, operator) = found.ok_or_else(|| tokens.expected("`=`, `+=` or `-=`").hint(hint))?;
    let value = expr(tokens)?;
    if !tokens.eat(";") && !tokens.at_end() {
        return Err(after_expr(tokens, "`;`").or_hint(hint));
    }
    Ok(Update { field, operator, value })
}
