"""What `solve` and `compare` show on one screen, and what they keep for --details."""

import re

from tests.samples import near

STATED = (
    "--set mounting.bearing=sliding --set piston.bearing=sliding --set mounting.support_diameter=10mm "
    "--set piston.load_diameter=5mm --set \"cylinder.profile=[['0 mm', '0 nm'], ['36 mm', '0 nm']]\""
)


def test_the_first_commands_output_fits_one_screen_with_the_assumptions_uncertainty_beside_b(run, ask):
    text, found = run("solve pg39").stdout, ask("solve pg39")
    b, u = map(float, re.search(r"^b = \((\S+) ± (\S+)\) × 10⁻⁶/MPa, k = 1", text, re.MULTILINE).groups())
    assert (b, u) == (round(found["b_per_pa"] * 1e12, 2), round(found["u_model_b_per_pa"] * 1e12, 2))
    assert len(text.splitlines()) <= 24 and "Radial clearance  600 nm" in text
    assert "Warning" not in text and "von Mises" not in text and "Inferred inputs" not in text
    details = run("solve pg39 --details").stdout
    assert "von Mises" in details and all(warning in details for warning in found["warnings"]) and found["warnings"]


def test_the_model_uncertainty_is_the_audits_and_can_be_skipped(run, ask):
    audit, solved, compared = ask("audit pg39"), ask("solve pg39"), ask("compare pg39")
    assert solved["u_model_per_pa"] == near(audit["u_model_per_pa"], 1e-6)
    assert compared["first"]["u_model_per_pa"] == near(audit["u_model_per_pa"], 1e-6)
    assert compared["u_model_delta_b_per_pa"] == near(audit["u_model_delta_b_per_pa"], 1e-6)
    assert "u_model_per_pa" not in ask("solve pg39 --no-audit")
    unaudited = run("solve pg39 --no-audit").stdout
    assert "without the uncertainty of the assumptions" in unaudited and "Warning" in unaudited


def test_a_design_that_states_every_choice_is_told_so(run):
    assert "no choice is left unstated" in run(f"solve oil {STATED}").stdout


def test_a_gauge_written_in_psi_and_inches_is_answered_in_them_and_its_files_are_not(run, ask, folder):
    changes = (
        '--set "operation.pressures=1000 psi; 4000 psi" --set "piston.diameter=0.311 in" --set name=Unit --no-audit'
    )
    text = run(f"solve oil {changes} --details --csv table.csv").stdout
    assert all(unit in text for unit in ("10⁻⁹/psi", "in²", "µin", "in/min")) and not re.search(r"MPa|\b[mn]m\b", text)
    assert (folder / "table.csv").read_text("utf-8-sig").startswith("P / MPa,A / mm²,λ / (10⁻⁶/MPa),error")
    assert not re.search("psi|in²", run(f"solve oil {changes} --si --details").stdout)
