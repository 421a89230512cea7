//! The plan in the object that `wsp solve --json` prints, on one line or on several.

use serde_json::Value;

use crate::format::Diagnostic;
use crate::format::text::{numbered_lines, plain_line};
use crate::format::tokens::{Cursor, Size};
use crate::model::{Plan, User};
use crate::words::folded;

/// The plan in the first object that starts a line. There is nothing if no line starts with `{`.
pub(super) fn read(text: &str, size: Size) -> Option<Result<Plan, Diagnostic>> {
    let (line, content) = numbered_lines(text).find(|(_, content)| content.trim_start().starts_with('{'))?;
    let start = content.as_ptr().addr() - text.as_ptr().addr();
    let mut objects = serde_json::Deserializer::from_str(&text[start..]).into_iter::<Value>();
    let plan = match objects.next()? {
        Ok(_) if matches!(objects.next(), Some(Ok(Value::Object(_)))) => {
            Err("the file holds several answers: keep the one for this instance".into())
        }
        Ok(answer) => plan_in(&answer, size),
        Err(error) => Err(format!("this is not JSON that can be read: {error}, counting from here")),
    };
    Some(plan.map_err(|cause| Diagnostic::new(line, content, cause)))
}

fn plan_in(answer: &Value, size: Size) -> Result<Plan, String> {
    if let Some(verdict) = answer["verdict"].as_str().filter(|verdict| folded(&plain_line(verdict)) != "sat") {
        return Err(format!("the file says `{verdict}`, so it holds no plan to check"));
    }
    let Some(users) = answer["plan"].as_array() else {
        return Err("expected `plan` with the users' numbers in step order, such as \"plan\": [2, 3, 1]".into());
    };
    if users.len() != size.steps {
        return Err(format!("the plan has {} users, but the instance has {} steps", users.len(), size.steps));
    }
    users.iter().map(|entry| user(entry, size)).collect()
}

/// `7`, or what other programs make of it: `7.0`, `"7"` or `"u7"`.
fn user(entry: &Value, size: Size) -> Result<User, String> {
    let text = entry.to_string();
    let mut cursor = Cursor::new(text.trim_end_matches(".0"), size);
    cursor.bare_numbers = true;
    let user = cursor.user()?;
    cursor.end().map(|()| user)
}
