//! Similarities in, and distortions out.

use crate::support::{Folder, copy, extensions, refused};

#[test]
fn every_format_is_transformed_and_written_as_it_was() {
    // As lengths, 1 3 would be the shortest edge. The last row is no edge.
    let folder = Folder::with("rows.el", "1 2 8\n2 3 8\n1 3 2\n3 4 0\n");
    for format in extensions().into_iter().filter(|&format| format != "graph") {
        folder.keep_all(&format!("rows.el -o g.{format}"));
        let (kept, summary) = folder.succeed(&format!(
            "backbone g.{format} --transform inverse --output-format edges --report report.json"
        ));
        assert_eq!(
            kept.lines().map(|line| &line[4..]).collect::<Vec<_>>(),
            ["8", "8"],
            "{format}"
        );
        assert!(
            summary.contains("4 vertices, 3 edges") && summary.contains("is infinite: 1"),
            "{summary}"
        );
        assert!(
            folder
                .text("report.json")
                .contains("\"infinite_lengths\": 1")
        );
        folder.refuses(
            &format!("g.{format} --transform complement"),
            &["the weight `8` makes the length 1 - w negative"],
        );
    }
}

#[test]
fn a_bad_similarity_is_an_error_with_its_line() {
    let rows = format!(
        "{}2 3 1.5\n{}",
        "1 2 0.5\n".repeat(9),
        "1 2 0.5\n".repeat(9)
    );
    for transform in ["proximity", "log", "complement"] {
        refused(
            &format!("g.txt --transform {transform}"),
            &rows,
            &["g.txt, line 10", "negative"],
        );
    }
    refused(
        "g.txt --transform inverse",
        "1 2 -4\n",
        &["line 1", "1/w negative"],
    );
    refused(
        "g.txt --transform log",
        "1 2 -4\n",
        &["line 1", "no logarithm"],
    );
    refused(
        "g.txt --transform log",
        "1 2\n",
        &["no weights for --transform"],
    );
    refused(
        "g.txt --transform log --missing-weight 2",
        "1 2 1\n",
        &["--missing-weight", "negative"],
    );
}

#[test]
fn a_similarity_may_be_what_no_length_could() {
    assert_eq!(
        copy("g.txt --transform complement", "1 2 -0.5\n2 3 -inf\n"),
        "1 2 -0.5\n"
    );
    assert_eq!(
        copy(
            "g.txt --transform inverse --output-format konect",
            "1 2 inf\n"
        ),
        "% sym weighted\n% 1 2 2\n1 2 inf\n"
    );
}

#[test]
fn every_command_takes_a_transform() {
    let folder = Folder::with("g.csv", "from,to,weight\na,b,4\nb,c,\na,c,1\n");
    let flags = "--transform inverse --missing-weight 2";
    assert_eq!(
        folder
            .succeed(&format!("distance g.csv --from a --stretch 1 {flags}"))
            .0,
        "a a 0\na b 0.25\na c 0.75\n"
    );
    folder.succeed(&format!("g.csv --stretch 1.1 -o s.txt {flags}"));
    assert_eq!(folder.text("s.txt"), "a b 4\nb c 2\n");
    folder.succeed(&format!("verify g.csv s.txt --stretch 1 {flags}"));

    let watched = folder.run(
        &format!("watch g.csv --stretch 1 {flags}"),
        b"+ c d 0\n+ c e 5\n- b c 2\n",
    );
    let text = String::from_utf8(watched.stdout).unwrap();
    assert!(
        text.contains("+ b c 2\n") && text.ends_with("\n\n- b c 2\n+ c e 5\n\n"),
        "{text}"
    );
    assert!(
        String::from_utf8(watched.stderr)
            .unwrap()
            .contains("is infinite: 1")
    );
}

#[test]
fn distortions_are_further_columns() {
    let folder = Folder::with(
        "g.csv",
        "from,to,km,distortion\na,b,1.0,x\nb,c,3,y\nc,a,6,z\nb,a,7,\n",
    );
    let written = |flags: &str| {
        folder
            .succeed(&format!("backbone g.csv --weight km --distortion {flags}"))
            .0
    };
    assert_eq!(
        written(""),
        "from,to,km,distortion,backbone_distance,distortion_6\na,b,1.0,x,1,1\nb,c,3,y,3,1\nc,a,6,z,4,1.5\n"
    );
    assert_eq!(
        written("--output-format edges --kind ultrametric"),
        "a b 1.0 1 1\nb c 3 3 1\nc a 6 3 2\n"
    );

    folder.write("g.gr", "p sp 3 3\na 1 2 0\na 2 3 0\na 1 3 2\n");
    assert_eq!(
        folder.succeed("backbone g.gr --distortion").0,
        "1 2 0 0 1\n2 3 0 0 1\n1 3 2 0 inf\n"
    );
    for name in ["s.gr", "s.mtx", "s.net"] {
        folder.refuses(
            &format!("backbone g.gr --distortion -o {name}"),
            &["no room for the columns of --distortion"],
        );
    }
    folder.write("g.txt", "a b\n");
    assert_eq!(
        folder.succeed("backbone g.txt --distortion").0,
        "a b 1 1 1\n"
    );
}
