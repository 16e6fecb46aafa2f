package nyse

import (
	"os"
	"strings"
	"testing"
	"time"
)

func TestTheIndexHasAValueOnJustTheOpenDays(t *testing.T) {
	closes, err := os.ReadFile("../../../data/index.csv")
	if err != nil {
		t.Fatal(err)
	}
	traded := map[string]bool{}
	for line := range strings.Lines(string(closes)) {
		date, _, _ := strings.Cut(line, ",")
		traded[date] = true
	}
	for day := time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC); day.Year() < 2020; day = day.AddDate(0, 0, 1) {
		if date := day.Format(time.DateOnly); traded[date] == Closed(day) {
			t.Errorf("%s: closed is %v", date, Closed(day))
		}
	}
}

func TestHolidaysThatCameLater(t *testing.T) {
	for date, want := range map[string]bool{
		"1997-01-20": false, "1998-01-19": true, "2021-06-18": false, "2022-06-20": true, "2026-06-19": true, "2027-06-18": true, "2025-04-18": true,
	} {
		if day, _ := time.Parse(time.DateOnly, date); Closed(day) != want {
			t.Errorf("%s: closed is %v", date, !want)
		}
	}
}
