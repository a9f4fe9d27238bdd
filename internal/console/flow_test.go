package console_test

import (
	"strings"
	"testing"
)

// busyOffice gives the example a class with PINs, named routes, and a group with every sort of member and forward.
const busyOffice = `
	INSERT INTO classes (name, ask_pin, max_outside_calls) VALUES ('national', 1, 2);
	INSERT INTO class_rules (class, country, kind, prefix, allow) VALUES
		('national', 'DE', '', '', 1), ('national', '', 'premium', '', 0), ('national', '', 'short', '118', 0),
		('national', '', 'own', '1', 0), ('national', 'FR', 'mobile', '', 1);
	UPDATE accesses SET class = 'national' WHERE name = 'ber-204';
	UPDATE accesses SET forward_class = 'national' WHERE name = 'ber-202';
	INSERT INTO pins (name, pin, class) VALUES ('caretaker', '73914682', 'staff');
	UPDATE routes SET name = 'Germany Mobile' WHERE prefix = '4917';
	INSERT INTO members (number, member, position, confirm) VALUES ('430300', '420201', 3, 0), ('430300', '+447700900123', 4, 1);
	INSERT INTO forwards (number, reason, target, caller) VALUES
		('430300', 'always', 'busy', 'anonymous'), ('430300', 'busy', '430350', ''), ('430300', 'no-answer', '+447700900456', 'external');`

// flowOf returns a number's call flow as it is drawn, and as a screen reader gets it.
func (s *site) flowOf(number string) (picture, words reply) {
	s.Helper()
	picture = s.page("/number?n=level2:" + number)
	words = picture
	_, rest, _ := strings.Cut(picture.body, `aria-hidden="true">`)
	picture.body, words.body, _ = strings.Cut(rest, "</figure>")
	return picture, words
}

func TestFlowOfAGroupWithHours(t *testing.T) {
	picture, words := example(t, `UPDATE holidays SET day = '2999-01-01';`).flowOf("430350")
	picture.says(
		"A call to Sales 350 · +493023125350 If the schedule sales-hours is closed The schedule is open Monday to Friday, 09:00–17:00",
		"On the next holiday, 1 January 2999, it is closed. then Closed announcement",
		"If the switch sales-night is on A phone of class staff at berlin turns the switch on and off by dialling *280. then Closed",
		"These ring together for 20 seconds Desk 201", "then Voicemail, mailbox 350",
	).omits("The call ends")
	words.says(
		"If the schedule sales-hours is closed, the call goes to the closed announcement.", "Monday to Friday, 09:00–17:00",
		"These ring together for 20 seconds: Desk 201. It is extension 201 at berlin. Desk 202.",
		"If nobody takes the call, the call goes to voicemail, mailbox 350.",
	)
}

func TestFlows(t *testing.T) {
	s := example(t, busyOffice+`
		INSERT INTO numbers (number, exchange, name) VALUES ('430360', 'berlin', 'General mailbox');
		UPDATE numbers SET ring_seconds = 7 WHERE number = '430202';
		INSERT INTO forwards (number, reason, target, argument) VALUES
			('430360', 'unanswered', 'service:leave-message', '999'), ('430201', 'always', '12001', NULL), ('430201', 'busy', '430200', NULL),
			('430200', 'always', 'service:greeting', NULL), ('430200', 'busy', '430401', NULL);
		INSERT INTO forwards (number, reason, target, caller) VALUES ('430204', 'no-answer', '430200', '+4969');`)
	for number, phrases := range map[string][]string{
		"430300": {
			"If the caller ID is withheld or missing, the call goes to the busy tone.",
			"one after another, each for 20 seconds: Phone 202. It is the phone of Desk 202. Phone 201.",
			"extension 201 at london. +44 7700 900123. It is an outside number. Whoever answers must press a key.",
			"If the number is busy, the call goes to Sales. It is ring group 350 at berlin. Its own forwards then apply.",
			"If nobody answers and the call comes from outside, the call goes to +44 7700 900456.",
			"Otherwise the call ends. That is when nobody answers or no phone can be reached",
		},
		"430360": {"Nothing rings", "voicemail, mailbox 999."},
		"430201": {"Every call goes to Desk 2001. It is extension 2001 at newyork.", "ring groups of Sales."},
		"430202": {"This rings for 7 seconds: Phone 202."},
		"430204": {"This rings: Phone 204.", "shorter time", "the caller ID starts with +4969"},
		"430200": {"Every call goes to the service greeting.", "hands it back. This rings", "If the number is busy, the call goes to Lobby."},
		"430500": {"Every call goes to the service conference."},
		"420201": {"If the phone has set a forward", "dialling *72", "do-not-disturb on (*76)", "mailbox 201."},
	} {
		_, words := s.flowOf(number)
		words.says(phrases...)
	}
	picture, _ := s.flowOf("430201")
	picture.says("Its forward to Reception is not drawn").omits("rings for")
}

func TestHoursAreThoseThatAct(t *testing.T) {
	picture, _ := example(t, `
		DELETE FROM holidays;
		INSERT INTO holidays (exchange, day) VALUES ('berlin', '2024-01-09'), ('berlin', '2999-01-01');
		UPDATE forwards SET closed = 0;
		INSERT INTO schedule_windows (schedule, first_day, opens, closes) VALUES ('sales-hours', 'thu', '16:00', '20:00'),
			('sales-hours', 'fri', '22:00', '02:30'), ('sales-hours', 'sun', '00:00', '24:00'), ('sales-hours', 'holiday', '10:00', '12:00');`).flowOf("430350")
	picture.says(
		"If the schedule sales-hours is open", "1 January 2999, it is open 10:00–12:00.",
		"Monday to Wednesday, 09:00–17:00; Thursday, 09:00–20:00; Friday, 09:00–17:00 and 22:00–24:00; Saturday, 00:00–02:30; Sunday, all day (",
	)
}
