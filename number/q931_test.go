package number_test

import (
	"encoding/hex"
	"errors"
	"slices"
	"strings"
	"testing"

	"pinx/number"
)

func party(t testing.TB, role number.Role, text string, p number.Presentation, s number.Screening) number.Party {
	t.Helper()
	address, err := number.ParseAddress(text)
	if err != nil {
		t.Fatal(err)
	}
	return number.Party{Role: role, Address: address, Presentation: p, Screening: s}
}

func octets(t testing.TB, text string) []byte {
	t.Helper()
	b, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// checkCoding wants a party to be written as some octets, and those to be read as the party.
func checkCoding(t *testing.T, p number.Party, text string) {
	t.Helper()
	want := octets(t, text)
	if got, err := p.AppendQ931(nil); err != nil || !slices.Equal(got, want) {
		t.Errorf("%+v is written % x, %v; want % x", p, got, err, want)
	}
	if got, err := number.ParseQ931(want); err != nil || len(got) != 1 || got[0] != p {
		t.Errorf("% x is read as %+v, %v; want %+v", want, got, err, p)
	}
}

func TestECMA155Table1CodePoints(t *testing.T) {
	for word, octet3 := range map[string]string{
		"implicit": "80", "e164": "81", "international": "91", "national": "a1", "subscriber": "c1",
		"pnp": "89", "level2": "99", "level1": "a9", "specific": "b9", "local": "c9", "abbreviated": "e9",
		"x121": "93", "f69": "94",
	} {
		checkCoding(t, party(t, number.Called, word+":201", 0, 0), "70 04"+octet3+"323031")
	}
}

func TestECMA155Table1PartialSharesTheCodePointOfUnknown(t *testing.T) {
	got, err := party(t, number.Called, "partial:01", 0, 0).AppendQ931(nil)
	if want := octets(t, "70 03 81 3031"); err != nil || !slices.Equal(got, want) {
		t.Errorf("got % x, %v; want % x", got, err, want)
	}
}

func TestQ931CallingNumber(t *testing.T) {
	checkCoding(t, party(t, number.Calling, "*31#2", 0, 0), "6c 06 80 2a33312332")
	checkCoding(t, party(t, number.Calling, "local:201", number.Allowed, number.Unscreened), "6c 05 49 80 323031")
	checkCoding(t, party(t, number.Calling, "local:201", number.Restricted, number.Verified), "6c 05 49 a1 323031")
	checkCoding(t, party(t, number.Calling, "local:201", number.Allowed, number.Failed), "6c 05 49 82 323031")
	checkCoding(t, party(t, number.Calling, "", number.Unavailable, number.Network), "6c 02 00 c3")
}

func TestEN300097ConnectedNumberAndSubaddress(t *testing.T) {
	checkCoding(t, party(t, number.Connected, "+12025550123;isub=7", number.Allowed, number.Network), "4c 0d 11 83 3132303235353530313233  4d 03 80 50 37")
	checkCoding(t, party(t, number.Connected, ";isub=7", number.Restricted, number.Network), "4c 02 00 a3  4d 03 80 50 37")
}

func TestQ931Subaddresses(t *testing.T) {
	for params, contents := range map[string]string{
		"a1":                          "04 80 50 6131",
		"1234;isub-encoding=nsap-bcd": "04 80 48 1234",
		"123;isub-encoding=nsap-bcd":  "04 80 48 123f",
		"39276f;isub-encoding=nsap":   "04 80 39276f",
		"500d0a;isub-encoding=nsap":   "04 80 500d0a",
		"48f1;isub-encoding=nsap":     "03 80 48f1",
		"12ab;isub-encoding=user":     "03 a0 12ab",
		"12a;isub-encoding=user":      "03 a8 12af",
	} {
		checkCoding(t, party(t, number.Called, ";isub="+params, 0, 0), "71"+contents)
		checkCoding(t, party(t, number.Calling, ";isub="+params, 0, 0), "6d"+contents)
	}
}

func TestEN300097ElementLengthLimits(t *testing.T) {
	digits := strings.Repeat("1", 20)
	for longest, p := range map[int]number.Party{
		23:      party(t, number.Called, digits, 0, 0),
		24:      party(t, number.Calling, digits, number.Allowed, number.Network),
		24 + 23: party(t, number.Connected, digits+";isub="+digits[1:], number.Allowed, number.Network),
	} {
		b, err := p.AppendQ931(nil)
		if err != nil || len(b) != longest {
			t.Fatalf("the longest %s party is %d octets, %v; want %d", p.Role, len(b), err, longest)
		}
		checkCoding(t, p, hex.EncodeToString(b))

		b[1]++
		checkFault(t, hex.EncodeToString(slices.Insert(b, 4, '1')), 2, "at most")
		p.Address.Number = number.MustParse(digits + "1")
		if _, err := p.AppendQ931(nil); err == nil || !strings.Contains(err.Error(), "room for 20 digits") {
			t.Errorf("a %s number of 21 digits: got %v", p.Role, err)
		}
	}
	checkFault(t, "4d 16 a0"+strings.Repeat("11", 21), 2, "1 to 20 octets")
}

func TestQ931RefusesWhatItCannotCarry(t *testing.T) {
	for reason, p := range map[string]number.Party{
		"no role":         party(t, 0, "201", 0, 0),
		"no number":       party(t, number.Called, "", 0, 0),
		"no IA5 coding":   party(t, number.Called, "nsap:39276f", 0, 0),
		"has a +":         party(t, number.Called, "*31#+49", 0, 0),
		"no presentation": party(t, number.Called, "201", number.Restricted, 0),
		"no code point":   party(t, number.Calling, "201", number.Unavailable+1, 0),
		"no subaddress":   party(t, number.Redirecting, "201;isub=1", 0, 0),
	} {
		if b, err := p.AppendQ931(nil); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("%+v is written % x, %v; want the reason %q", p, b, err, reason)
		}
	}
}

func checkFault(t *testing.T, text string, octet int, reason string) {
	t.Helper()
	parties, err := number.ParseQ931(octets(t, text))
	if fault, ok := errors.AsType[*number.OctetError](err); !ok || fault.Octet != octet || !strings.Contains(fault.Reason, reason) || parties != nil {
		t.Errorf("%s: got %+v, %v; want octet %d: %s", text, parties, err, octet, reason)
	}
}

func TestMalformedQ931NamesTheOctet(t *testing.T) {
	checkFault(t, "70", 2, "ends before its length")
	checkFault(t, "70 00", 2, "no octet 3")
	checkFault(t, "70 05 81 31", 2, "only 2 octets follow")
	checkFault(t, "70 02 85 31", 3, "numbering plan 5 is reserved")
	checkFault(t, "70 02 d1 31", 3, "type of number 5 is reserved")
	checkFault(t, "70 03 01 80 31", 3, "extension bit")
	checkFault(t, "70 03 81 31 41", 5, "0x41 is no digit")
	checkFault(t, "70 03 a1 2a 31", 4, "0x2a is no digit")
	checkFault(t, "70 02 81 b1", 4, "0xb1 is no digit")
	checkFault(t, "6c 01 21", 3, "extension bit")
	checkFault(t, "6c 04 21 00 80 31", 4, "extension bit")
	checkFault(t, "6c 03 21 e0 31", 4, "presentation indicator 3")
	checkFault(t, "71 01 80", 2, "1 to 20 octets")
	checkFault(t, "71 02 00 50", 3, "extension bit")
	checkFault(t, "70 02 81 31  71 02 90 50", 7, "type of subaddress 1")
}

func TestQ931PassesOverOtherElementsAndCodesets(t *testing.T) {
	got, err := number.ParseQ931(octets(t, "04 03 8090a3  9e 70 01 ff  6c 03 00 a3 31  70 02 80 32  74 04 00 00 8f 33  a1  96 6c 00 70 00"))
	want := []number.Party{
		party(t, number.Calling, "1", number.Restricted, number.Network),
		party(t, number.Called, "2", 0, 0),
		party(t, number.Redirecting, "3", number.Allowed, number.Unscreened),
	}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

func TestQ931RemarksOnATypeThatHasNoNotation(t *testing.T) {
	for octet3, want := range map[string]string{"a0": "1", "b1": "e164:1", "88": "1", "83": "x121:1"} {
		got, err := number.ParseQ931(octets(t, "70 02"+octet3+"31"))
		if err != nil || got[0].Address.String() != want || !strings.Contains(got[0].Remark, "has no notation") {
			t.Errorf("octet 3 is %s: got %+v, %v; want %s and a remark", octet3, got, err, want)
		}
	}
}

func FuzzParseQ931(f *testing.F) {
	for _, text := range []string{"70 04 c9 323031 71 04 80 48 123f", "4c 02 00 a3 4d 03 a8 12af", "9e 70 01 ff 74 04 11 00 8f 33 6d 03 80 50 37"} {
		f.Add(octets(f, text))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		parties, err := number.ParseQ931(b)
		if fault, ok := errors.AsType[*number.OctetError](err); err != nil && (!ok || fault.Octet < 1 || fault.Octet > len(b)+1) {
			t.Fatalf("% x: the error %v names no octet", b, err)
		}
		for _, p := range parties {
			if p.Remark = ""; p == (number.Party{Role: p.Role}) {
				continue
			}
			if again, err := p.Address.Text().Parse(); err != nil || again != p.Address {
				t.Errorf("% x holds %q, whose notation reads as %q, %v", b, p.Address, again, err)
			}
			written, err := p.AppendQ931(nil)
			if err != nil {
				t.Fatalf("% x holds %+v, which cannot be written: %v", b, p, err)
			}
			checkCoding(t, p, hex.EncodeToString(written))
		}
	})
}
