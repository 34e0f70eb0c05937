use serde_json::Value;

use crate::support::Install;

/// The answers are model-labelled, from the access model and not from this implementation.
#[test]
fn every_sample_question_gets_its_answer() {
    let (install, questions) = (Install::new(), include_str!("../cases/answers.jsonl"));
    install.ok(&["apply", &install.file("policy.json", include_str!("../cases/policy.json"))]);
    let answers = install.run_with_input(&["check", "--batch"], questions).ok();
    assert_eq!(answers.lines().count(), 315);
    for (question, answer) in questions.lines().zip(answers.lines()) {
        let [expected, given] =
            [question, answer].map(|it| serde_json::from_str::<Value>(it).unwrap());
        assert_eq!(
            (&given["allowed"], &given["reason"]),
            (&expected["allowed"], &expected["reason"]),
            "{question}"
        );
    }
}
