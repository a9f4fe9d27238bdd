package check_test

import (
	"testing"

	"pinx/internal/check"
)

const forward = `INSERT INTO forwards (number, target, reason, schedule, closed, switch, caller) VALUES `

func TestForwardLoop(t *testing.T) {
	expect(t, check.Error, check.ForwardLoop,
		seeded{"two extensions", example, `INSERT INTO forwards (number, target) VALUES ('430201', '430204'), ('430204', '430201')`, says{"430201 -> 430204 -> 430201"}, nil},
		seeded{"one", example, `INSERT INTO forwards (number, target) VALUES ('430204', '430204')`, says{"430204 -> 430204"}, nil},
		seeded{"three sites, one with voicemail", example, `INSERT INTO forwards (number, target) VALUES ('430204', '12001'), ('12001', '420201'), ('420201', '+493023125204')`,
			says{"12001 -> 420201 -> 430204 -> 12001"}, also{check.NoCallBack}},
		seeded{"only at night, with a switch on, for outside callers", example, forward + `('430202', '430204', 'always', 'sales-hours', 1, NULL, ''),
			('430204', '430202', 'always', 'always', 0, 'sales-night', 'external')`, says{"--from carrier", "--switch sales-night", "17:00"}, nil})
}

func TestDeadEnd(t *testing.T) {
	const silent = `INSERT INTO numbers (number, exchange) VALUES ('420299', 'london');`
	expect(t, check.Error, check.DeadEnd,
		seeded{"an extension with no phone, at another site", example, silent + `INSERT INTO forwards (number, reason, target) VALUES ('430202', 'busy', '420299')`,
			says{"430202 forwards calls to 420299", "--outcome busy"}, also{check.RingsNobody}},
		seeded{"an outside number with no route", example, `UPDATE routes SET prefix = '49' WHERE trunk = 'muc-main' AND plan = 'e164';
			INSERT INTO forwards (number, reason, target) VALUES ('4891201', 'no-answer', '+447700900123')`, says{"+447700900123, which leads nowhere"}, nil})
	expect(t, check.Warning, check.DeadEnd,
		seeded{"one member", example, silent + `INSERT INTO members (number, member) VALUES ('430350', '420299')`, says{"member 420299 of ring group 430350"}, also{check.RingsNobody}})
}

func TestPaidNumber(t *testing.T) {
	expect(t, check.Warning, check.PaidNumber,
		seeded{"a forward", example, `INSERT INTO forwards (number, reason, target) VALUES ('430202', 'busy', '+449098790123')`, says{"a premium number", "--from carrier"}, nil},
		seeded{"a member that every class bars", example, `INSERT INTO class_rules (class, prefix, allow) VALUES ('staff', '33', 0);
			INSERT INTO members (number, member) VALUES ('430350', '+33199001234')`, says{"no class lets a phone call"}, nil})
}

func TestForeignSwitch(t *testing.T) {
	expect(t, check.Warning, check.ForeignSwitch,
		seeded{"in a forward", example, `INSERT INTO forwards (number, target, switch) VALUES ('420201', 'service:closed', 'sales-night')`, says{"at london waits for the switch sales-night"}, nil},
		seeded{"in a dial plan", example, `UPDATE dial_rules SET dial_plan = 'gb' WHERE means = 'switch'`, says{"*280 at london is refused"}, nil})
}

func TestShadowedForward(t *testing.T) {
	expect(t, check.Warning, check.ShadowedForward,
		seeded{"behind voicemail", example, `INSERT INTO forwards (number, reason, target) VALUES ('420201', 'busy', '430201')`, says{"an earlier forward"}, nil},
		seeded{"a schedule with no windows", example, `INSERT INTO schedules VALUES ('lunch'); INSERT INTO forwards (number, target, schedule) VALUES ('430202', 'busy', 'lunch')`,
			says{"its hours never come"}, nil})
}

func TestCallHandlingRaisesNoFalseAlarms(t *testing.T) {
	for name, statements := range map[string]string{
		"forwards that never hold together": forward + `('430202', '430204', 'always', 'sales-hours', 1, NULL, ''), ('430204', '430202', 'always', 'sales-hours', 0, NULL, ''),
			('430201', '430203', 'always', 'always', 0, NULL, 'internal'), ('430203', '430201', 'always', 'always', 0, NULL, 'external')`,
		"colleagues who stand in for each other": `INSERT INTO forwards (number, reason, target) VALUES ('430202', 'unanswered', '12001'), ('12001', 'unanswered', '430202')`,
		"a mobile and other sites in a group":    `INSERT INTO members (number, member) VALUES ('430350', '+447700900123'), ('430350', '12001'), ('430350', '4891555')`,
		"a mailbox with no phone":                `INSERT INTO numbers (number, exchange) VALUES ('430299', 'berlin'); INSERT INTO forwards (number, reason, target) VALUES ('430299', 'unanswered', 'service:leave-message')`,
		"busy for those who withhold":            `INSERT INTO forwards (number, target, caller) VALUES ('430202', 'busy', 'anonymous'); INSERT INTO forwards (number, target) VALUES ('430204', '430202')`,
		"a guest's phone kept from other sites":  `INSERT INTO class_rules (class, kind, prefix) VALUES ('internal', 'own', '430'); UPDATE accesses SET class = 'internal' WHERE name = 'ber-201'`,
		"a route for ported numbers":             `INSERT INTO ported_numbers VALUES ('+4969900', '0123'); INSERT INTO routes (trunk, prefix) VALUES ('ber-cheap', '012')`,
		"an emergency number that pinx lacks":    emergencyRule + `('gb', '1999', 'emergency', '1999'), ('gb', '*1', 'emergency', '1999'), ('de', '911', 'emergency', '112')`,
		"a tie is down":                          `UPDATE trunks SET enabled = 0 WHERE name = 'ber-lon'`,
	} {
		t.Run(name, func(t *testing.T) {
			if report := checked(t, example, statements); len(report.Findings) > 0 {
				t.Error(report)
			}
		})
	}
}
