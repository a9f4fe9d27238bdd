package number_test

import (
	"encoding/binary"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"pinx/number"
)

// tsharkFields are the columns that TestQ931AgreesWithTshark expects, in their order.
var tsharkFields = []string{
	"q931.called_party_number.digits", "q931.calling_party_number.digits", "q931.connected_number.digits",
	"q931.redirecting_number.digits", "q931.number_type", "q931.numbering_plan", "q931.presentation_ind",
	"q931.screening_ind", "q931.party_subaddr.type", "q931.party_subaddr.odd_even", "q931.party_subaddr", "_ws.malformed",
}

func TestQ931AgreesWithTshark(t *testing.T) {
	cases := []struct {
		party number.Party
		want  string
	}{
		{party(t, number.Called, "*31#201", 0, 0), "*31#201||||0|0"},
		{party(t, number.Called, "+493023125201", 0, 0), "493023125201||||1|1"},
		{party(t, number.Called, "national:3023125201", 0, 0), "3023125201||||2|1"},
		{party(t, number.Called, "subscriber:23125201", 0, 0), "23125201||||4|1"},
		{party(t, number.Called, "e164:115", 0, 0), "115||||0|1"},
		{party(t, number.Called, "pnp:730201", 0, 0), "730201||||0|9"},
		{party(t, number.Called, "level2:430201", 0, 0), "430201||||1|9"},
		{party(t, number.Called, "level1:30201", 0, 0), "30201||||2|9"},
		{party(t, number.Called, "specific:77", 0, 0), "77||||3|9"},
		{party(t, number.Called, "abbreviated:10", 0, 0), "10||||6|9"},
		{party(t, number.Called, "x121:26245300012345", 0, 0), "26245300012345||||1|3"},
		{party(t, number.Called, "f69:41123456", 0, 0), "41123456||||1|4"},
		{party(t, number.Called, "local:201;isub=a1", 0, 0), "201||||4|9|||0|0|506131"},
		{party(t, number.Called, ";isub=123;isub-encoding=nsap-bcd", 0, 0), "||||||||0|0|48123f"},
		{party(t, number.Calling, "local:201;isub=12a;isub-encoding=user", number.Restricted, number.Verified), "|201|||4|9|1|1|2|1|12af"},
		{party(t, number.Calling, "+12025550123", number.Allowed, number.Failed), "|12025550123|||1|1|0|2"},
		{party(t, number.Calling, "", number.Unavailable, number.Network), "||||0|0|2|3"},
		{party(t, number.Connected, "+12025550123", number.Restricted, number.Network), "||12025550123||1|1|1|3"},
		{party(t, number.Redirecting, "local:201", number.Allowed, number.Unscreened), "|||201|4|9|0|0"},
	}
	var messages [][]byte
	for _, c := range cases {
		setup, err := c.party.AppendQ931([]byte{0x08, 0x02, 0x00, 0x01, 0x05})
		if err != nil {
			t.Fatal(err)
		}
		messages = append(messages, setup)
	}
	lines := dissect(t, messages)
	if len(lines) != len(cases) {
		t.Fatalf("tshark read %d messages of %d: %q", len(lines), len(cases), lines)
	}
	for i, c := range cases {
		if got := strings.TrimRight(strings.ReplaceAll(lines[i], "0x0", ""), "|"); got != c.want {
			t.Errorf("%s %s: tshark reads % x as %q, want %q", c.party.Role, c.party.Address, messages[i], got, c.want)
		}
	}
}

// dissect returns tshark's line of fields for each Q.931 message.
func dissect(t *testing.T, messages [][]byte) []string {
	if _, err := exec.LookPath("tshark"); err != nil {
		if os.Getenv("CI") == "true" {
			t.Fatal(err)
		}
		t.Skip("tshark is not installed")
	}
	const magic, version, snapLength, userLinkType = 0xa1b2c3d4, 2 | 4<<16, 256, 147
	words := func(b []byte, values ...uint32) []byte {
		for _, v := range values {
			b = binary.LittleEndian.AppendUint32(b, v)
		}
		return b
	}
	capture := words(nil, magic, version, 0, 0, snapLength, userLinkType)
	for _, m := range messages {
		capture = append(words(capture, 0, 0, uint32(len(m)), uint32(len(m))), m...)
	}
	path := filepath.Join(t.TempDir(), "q931.pcap")
	if err := os.WriteFile(path, capture, 0o644); err != nil {
		t.Fatal(err)
	}
	args := []string{"-n", "-r", path, "-o", `uat:user_dlts:"User 0 (DLT=147)","q931","0","","0",""`, "-T", "fields", "-E", "separator=|"}
	for _, field := range tsharkFields {
		args = append(args, "-e", field)
	}
	var complaints strings.Builder
	cmd := exec.CommandContext(t.Context(), "tshark", args...)
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("tshark: %v\n%s", err, &complaints)
	}
	return strings.Split(strings.TrimSpace(string(out)), "\n")
}
