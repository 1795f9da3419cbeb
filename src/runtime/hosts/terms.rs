//! The settings that all processes must share, and the differences between them.

use std::collections::BTreeMap;

/// Settings by name, each with its value as a message would show it.
pub(super) type Terms = Vec<(String, String)>;

/// The terms of any run, whatever it computes.
pub(super) fn of_cluster(threads: usize, processes: usize) -> Terms {
    let byte_order = if cfg!(target_endian = "big") {
        "big-endian"
    } else {
        "little-endian"
    };
    let terms = [
        ("version", env!("CARGO_PKG_VERSION").to_owned()),
        ("protocol", "2".to_owned()),
        ("byte order", byte_order.to_owned()),
        ("word size", format!("{} bits", usize::BITS)),
        ("-w", threads.to_string()),
        ("-n", processes.to_string()),
    ];
    terms.map(|(name, value)| (name.to_owned(), value)).into()
}

/// Names every term on which the processes differ, with who holds which value.
pub(super) fn differences(processes: &BTreeMap<usize, Terms>) -> Option<String> {
    let mut names: Vec<&str> = Vec::new();
    for (name, _) in processes.values().flatten() {
        if !names.contains(&name.as_str()) {
            names.push(name);
        }
    }
    let differences: Vec<_> = (names.iter())
        .filter_map(|name| difference(name, processes))
        .collect();
    (!differences.is_empty()).then(|| format!("the processes disagree: {}", differences.join("; ")))
}

fn difference(name: &str, processes: &BTreeMap<usize, Terms>) -> Option<String> {
    let mut camps: Vec<(String, Vec<String>)> = Vec::new();
    for (process, terms) in processes {
        let values: Vec<&str> = (terms.iter().filter(|term| term.0 == name))
            .map(|term| term.1.as_str())
            .collect();
        let value = if values.is_empty() {
            "not set".to_owned()
        } else {
            values.join(", ")
        };
        match camps.iter_mut().find(|camp| camp.0 == value) {
            Some((_, members)) => members.push(process.to_string()),
            None => camps.push((value, vec![process.to_string()])),
        }
    }
    let camps: Vec<_> = (camps.iter())
        .map(|(value, members)| match &members[..] {
            [only] => format!("{value} on process {only}"),
            _ => format!("{value} on processes {}", members.join(", ")),
        })
        .collect();
    (camps.len() > 1).then(|| format!("{name} is {}", camps.join(" but ")))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn compare(processes: &[&[(&str, &str)]]) -> Option<String> {
        let own = |terms: &&[(&str, &str)]| -> Terms {
            terms.iter().map(|&(n, v)| (n.into(), v.into())).collect()
        };
        differences(&processes.iter().map(own).enumerate().collect())
    }

    #[test]
    fn the_order_of_terms_is_no_difference() {
        let (a, b) = (("-w", "2"), ("-k", "3"));
        assert_eq!(compare(&[&[a, b], &[b, a]]), None);
    }

    #[test]
    fn every_difference_is_named_with_its_processes() {
        let usual = [("version", "1.0.0"), ("-w", "2")];
        let odd = [("version", "1.1.0"), ("-w", "2"), ("-k", "3")];
        assert_eq!(
            compare(&[&usual, &odd, &usual]).unwrap(),
            "the processes disagree: version is 1.0.0 on processes 0, 2 but 1.1.0 on process 1; \
             -k is not set on processes 0, 2 but 3 on process 1"
        );
    }

    #[test]
    fn all_values_of_a_repeated_name_count() {
        let first = ("input", "a");
        assert!(compare(&[&[first, ("input", "b")], &[first, ("input", "c")]]).is_some());
    }
}
