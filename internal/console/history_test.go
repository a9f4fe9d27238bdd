package console_test

import (
	"fmt"
	"net/http"
	"testing"
)

func TestHistory(t *testing.T) {
	s := example(t, "")
	s.page("/history").omits("forwards")
	forward := s.apply(`INSERT INTO forwards (number, target) VALUES ('430201', '+447700900123')`)
	rename := s.apply(`UPDATE numbers SET name = 'Post room' WHERE number = '430401'; DELETE FROM aliases WHERE alias = 'abbreviated:11'`)
	s.page(forward).says("It adds 1 row to forwards.", "Risk:", "added forwards number '430201'", "target '+447700900123'").omits("Post room")
	s.page(rename).says("changed numbers WHERE number = '430401' name from 'Lobby' to 'Post room'", "It changes 1 row in numbers. It removes 1 row from aliases.",
		"removed aliases alias 'abbreviated:11'")
	s.page("/history").says("apply change.sql", "Risk:", "Post room", "The history starts here.")
	s.page(s.page("/history?limit=1").omits("to forwards").next()).says("to forwards")

	s.page("/history").omits("'XX'")
	s.edit(`UPDATE exchanges SET country = 'XX' WHERE name = 'munich'`)
	s.eventually("/history", "country from 'DE' to 'XX'")
}

func TestLongEditIsCutShort(t *testing.T) {
	s := example(t, "")
	s.edit(`WITH RECURSIVE n(i) AS (SELECT 33000 UNION ALL SELECT i + 1 FROM n WHERE i < 33999)
		INSERT INTO routes (trunk, prefix) SELECT 'ber-cheap', i FROM n`)
	list := s.page("/history").says("It adds 1,000 rows to routes.", "an SQL client").omits("33005")
	s.page(list.find(`href="([^"]*)">See more`)[0]).says("33499", "Only the first rows").omits("33500")
}

func TestNoPINIsShownOrTried(t *testing.T) {
	const first, second = "73914682", "50287713"
	s := example(t, "")
	s.edit(`ALTER TABLE pins ADD COLUMN former TEXT`)
	edits := []string{s.apply(busyOffice), s.apply(`UPDATE pins SET former = pin, pin = '` + second + `'`)}
	s.page(edits[1]).says("changed pins", "former (not shown)")
	const barred = "/?from=204&dialled=000441632960123"
	s.page(barred + "&pin=" + second).says("Asks for a PIN at berlin")
	s.page(edits[0]).says("added pins name 'caretaker' pin (not shown) class 'staff'")
	for _, page := range append(append(edits, barred, "/v1/status", "/guide?from=204"), pages...) {
		s.page(page).omits(first, second)
	}
	s.page("/guide?from=204").says("then your PIN")

	const call = `{"exchange": "berlin", "from": "204", "dialled": "000441632960123", "explain": true%s}`
	for _, target := range []string{"/v1/route", "/v1/route?follow=true"} {
		s.send(http.MethodPost, target, fmt.Sprintf(call, "")).is(http.StatusOK).says(`"action":"pin"`)
		right := s.send(http.MethodPost, target, fmt.Sprintf(call, `, "pin": "`+second+`"`)).is(http.StatusBadRequest).says("does not try PINs")
		wrong := s.send(http.MethodPost, target, fmt.Sprintf(call, `, "PIN": "0000"`)).is(http.StatusBadRequest)
		if right.body != wrong.body {
			t.Errorf("%s tells a right PIN, %s, from a wrong one, %s", target, right.body, wrong.body)
		}
	}
}
