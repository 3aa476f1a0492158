//! "Did you mean".

/// No name is longer, and comparing costs the product of the lengths.
const LONGEST: usize = 100;

/// The known name that `word` is most likely a slip for, if any is close. The order of `known` does not matter.
pub(crate) fn did_you_mean<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if word.len() > LONGEST {
        return None;
    }
    let typed = word.to_lowercase();
    let length = typed.chars().count();
    let allowed = if length < 2 { 0 } else { (length + 1).div_euclid(3).min(3) };
    let closeness = |name: &'a str| {
        let lower = name.to_lowercase();
        let edits = strsim::osa_distance(&typed, &lower);
        let is_cut_short = length >= 3 && lower.starts_with(&typed);
        let shared_start = typed.chars().zip(lower.chars()).take_while(|(a, b)| a == b).count();
        (edits <= allowed || is_cut_short).then_some((
            edits,
            lower.len().abs_diff(typed.len()),
            length - shared_start,
            name,
        ))
    };
    known
        .into_iter()
        .filter(|name| *name != word && name.len() <= LONGEST)
        .filter_map(closeness)
        .min()
        .map(|(.., name)| name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slips_find_their_name_and_other_words_find_none() {
        let known = ["cube", "cone", "color", "position", "line_width", "x", "up"];
        for (word, expected) in [
            ("cueb", Some("cube")),
            ("colour", Some("color")),
            ("CUBE", Some("cube")),
            ("lineWidth", Some("line_width")),
            ("pos", Some("position")),
            ("X", Some("x")),
            ("q", None),
            ("banana", None),
            ("", None),
        ] {
            assert_eq!(did_you_mean(word, known), expected, "{word}");
        }
    }

    #[test]
    fn a_tie_does_not_depend_on_the_order() {
        assert_eq!(did_you_mean("cat", ["cab", "car"]), did_you_mean("cat", ["car", "cab"]));
    }
}
