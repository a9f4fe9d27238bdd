package number_test

import (
	"strings"
	"testing"

	"pinx/number"
)

func TestECMA155AnnexFBinaryCoding(t *testing.T) {
	for _, c := range []struct {
		clause, text, address, back string
		afi                         number.AFI
	}{
		{"F.1.2.1", "+493023125201", "59 fff493023125201f 0000000000000000000000", "+493023125201", number.AFIE164},
		{"F.1.2.1", "+493023125201234", "59 493023125201234f 0000000000000000000000", "+493023125201234", number.AFIE164},
		{"F.1.2.2", "level2:430201", "49 ffffffffffffffffff430201 00000000000000", "pnp:430201", number.AFIPNP},
		{"F.1.2.2", "local:007", "49 fffffffffffffffffffff007 00000000000000", "pnp:007", number.AFIPNP},
		{"F.1.2.3", "nsap:39276f0102", "39 276f0102", "nsap:39276f0102", number.AFIDCC},
		{"F.1.2.4", "nsap:4700790102", "47 00790102", "nsap:4700790102", number.AFIICD},
	} {
		address, err := number.MustParse(c.text).ToNSAP()
		if err != nil || address != number.MustParse("nsap:"+c.address) || address.AFI() != c.afi {
			t.Errorf("%s: %s is coded as %s, %v; want %s", c.clause, c.text, address, err, c.address)
		}
		if back, err := address.FromNSAP(); err != nil || back.String() != c.back {
			t.Errorf("%s: %s is read as %s, %v; want %s", c.clause, address, back, err, c.back)
		}
	}
}

func TestX213CodingIsReadAndWrittenOnRequest(t *testing.T) {
	n := number.MustParse("+493023125201")
	address, err := n.ToX213()
	if want := number.MustParse("nsap:45 000493023125201f 0000000000000000000000"); err != nil || address != want {
		t.Fatalf("got %s, %v; want %s", address, err, want)
	}
	if back, err := address.FromNSAP(); err != nil || back != n {
		t.Errorf("read as %s, %v", back, err)
	}
}

func TestECMA155TableF1OnlyWholeNumbersHaveABinaryCoding(t *testing.T) {
	for _, text := range []string{"", "201", "national:3023125201", "abbreviated:10", "x121:26245300012345", "pnp:*31#201", "+4930231252012345"} {
		if address, err := number.MustParse(text).ToNSAP(); err == nil {
			t.Errorf("%q is coded as %s", text, address)
		}
	}
}

func TestMalformedNSAPNamesTheOctet(t *testing.T) {
	for address, want := range map[string]string{
		"59 fff4930231":               "ends at octet 6",
		"59 fff49a023125201f":         "octet 4 holds no digit",
		"59 fff4930231252f1f":         "octet 8 holds no digit",
		"59 ffffffffffffffff":         "octets 2 to 9",
		"45 000000000000000f":         "octets 2 to 9",
		"49 ffffffff1234567890123456": "octets 2 to 13",
	} {
		if n, err := number.MustParse("nsap:" + address).FromNSAP(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %q, %v; want %q", address, n, err, want)
		}
	}
}

func FuzzFromNSAP(f *testing.F) {
	for _, address := range []string{"59fff493023125201f", "45000493023125201f", "49ffffffffffffffffff430201", "39276f"} {
		f.Add(address)
	}
	f.Fuzz(func(t *testing.T, digits string) {
		address, err := number.Parse("nsap:" + digits)
		if err != nil {
			return
		}
		n, err := address.FromNSAP()
		if err != nil {
			return
		}
		coded, err := n.ToNSAP()
		if again, _ := coded.FromNSAP(); err != nil || again != n {
			t.Errorf("%s holds %s, which is coded as %s, %v", address, n, coded, err)
		}
	})
}
