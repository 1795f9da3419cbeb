//! The attributes that NetworkX writes after an edge's ends, as a Python dictionary or in JSON.

/// The keys at any depth, each with that depth and with its value if that is not a collection.
pub(crate) fn entries(mut text: &[u8]) -> impl Iterator<Item = (usize, &[u8], &[u8])> {
    let mut depth = 0usize;
    std::iter::from_fn(move || {
        loop {
            let Some((key, rest)) = quoted(text) else {
                match text.split_off_first()? {
                    b'{' => depth += 1,
                    b'}' => depth = depth.saturating_sub(1),
                    _ => {}
                }
                continue;
            };
            text = rest.trim_ascii_start();
            if let Some(rest) = text.strip_prefix(b":") {
                return Some((depth, key, value(rest.trim_ascii_start())));
            }
        }
    })
}

/// The outermost value of `key`. Empty if there is none.
pub(crate) fn entry<'a>(dictionary: &'a [u8], key: &str) -> &'a [u8] {
    let found = entries(dictionary).filter(|entry| entry.1 == key.as_bytes());
    found
        .min_by_key(|entry| entry.0)
        .map_or(b"", |entry| entry.2)
}

/// The string that `text` starts with, and what follows it.
fn quoted(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let (&mark @ (b'\'' | b'"'), inner) = text.split_first()? else {
        return None;
    };
    let mut at = 0;
    while at < inner.len() && inner[at] != mark {
        at += 1 + usize::from(inner[at] == b'\\');
    }
    Some((
        &inner[..at.min(inner.len())],
        inner.get(at + 1..).unwrap_or_default(),
    ))
}

fn value(text: &[u8]) -> &[u8] {
    if let Some((string, _)) = quoted(text) {
        return string;
    }
    let value = text
        .split(|byte| b",{})".contains(byte))
        .next()
        .unwrap_or(text);
    // NumPy's numbers print as `np.float64(0.5)`. A bare parenthesis opens a tuple.
    match value.iter().rposition(|&byte| byte == b'(') {
        Some(at @ 1..) => value[at + 1..].trim_ascii(),
        _ => value.trim_ascii(),
    }
}
