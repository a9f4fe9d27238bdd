package main

import "testing"

func TestCountryListsItsNumbersAndTheirDate(t *testing.T) {
	planctl(t, "", "country", "fr").want(t, 0, "+33", "3651", "196     emergency    sea rescue", "3114    crisis line", "data is of 2026-")
	planctl(t, "", "country", "US", "--json").want(t, 0, `"help":[{"number":"911","emergency":true`, `"metadata_date":"2026-`)
	planctl(t, "", "country", "TA").want(t, 0, "No emergency number is known.")
	for _, code := range []string{"UK", "001", ""} {
		planctl(t, "", "country", code).want(t, 1, "ISO 3166")
	}
}
