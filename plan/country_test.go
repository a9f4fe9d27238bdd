package plan

import (
	"regexp"
	"testing"

	"github.com/nyaruka/phonenumbers"
)

// A newer release of the metadata must not break what groupedLengths relies on.
func TestFormatsOnlyGroupDigits(t *testing.T) {
	groups := regexp.MustCompile(`^(\(\\d(\{[0-9,]+\})?\))+$`)
	all, err := phonenumbers.MetadataCollection()
	if err != nil {
		t.Fatal(err)
	}
	for _, country := range all.GetMetadata() {
		for _, f := range country.GetNumberFormat() {
			if !groups.MatchString(f.GetPattern()) {
				t.Errorf("%s has the format %s", country.GetId(), f.GetPattern())
			}
		}
	}
	if got := groupedLengths(`(\d{3})(\d{4,5})`); got != 1<<7|1<<8 {
		t.Errorf("got the lengths %b, want 7 and 8", got)
	}
}
