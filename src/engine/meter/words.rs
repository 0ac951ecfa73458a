//! Splits a command into words, with no shell.

use super::MeterError;

/// Either kind of quote holds spaces together. A backslash is itself, since Windows paths are full of them.
pub(super) fn split(command: &str) -> Result<Vec<String>, MeterError> {
    let mut words = Vec::new();
    let mut word: Option<String> = None;
    let mut quote = None;
    for c in command.chars() {
        if quote == Some(c) {
            quote = None;
        } else if quote.is_none() && c.is_whitespace() {
            words.extend(word.take());
        } else if quote.is_none() && matches!(c, '"' | '\'') {
            quote = Some(c);
            word.get_or_insert_default();
        } else {
            word.get_or_insert_default().push(c);
        }
    }
    if let Some(open) = quote {
        return Err(MeterError::OpenQuote(open));
    }
    words.extend(word);
    Ok(words)
}

/// The reverse of [`split`], for words with at most one kind of quote.
pub(super) fn join(words: &[String]) -> String {
    let quoted = |word: &String| {
        if word.contains('"') {
            format!("'{word}'")
        } else if word.is_empty() || word.contains([' ', '\t', '\'']) {
            format!("\"{word}\"")
        } else {
            word.clone()
        }
    };
    words.iter().map(quoted).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_hold_words_together_and_nothing_else_is_special() {
        for (command, words) in [
            ("  spotread -e\t-x ", &["spotread", "-e", "-x"][..]),
            (
                r#""C:\Program Files\Argyll\bin\spotread.exe" -X "D:\ccss\""#,
                &[
                    r"C:\Program Files\Argyll\bin\spotread.exe",
                    "-X",
                    r"D:\ccss\",
                ],
            ),
            (r#"a --name="it's" '"' """#, &["a", "--name=it's", "\"", ""]),
            ("a $HOME; b | *", &["a", "$HOME;", "b", "|", "*"]),
        ] {
            assert_eq!(split(command).unwrap(), words);
            assert_eq!(split(&join(&split(command).unwrap())).unwrap(), words);
        }
        assert!(matches!(split("a 'b"), Err(MeterError::OpenQuote('\''))));
    }
}
