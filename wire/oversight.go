package wire

import "time"

// Event is one entry of the audit log. It never holds a report's content.
type Event struct {
	ID           int64     `json:"id"`
	At           time.Time `json:"at"`
	Actor        string    `json:"actor,omitempty" doc:"The user's name and username then. Absent for the server and the command line."`
	Action       string    `json:"action"`
	ReportNumber int64     `json:"report_number,omitempty"`
	Subject      string    `json:"subject,omitempty" doc:"The user, channel, questionnaire, status or date concerned."`
	Detail       string    `json:"detail,omitempty" doc:"What changed about it: a role, a former name, a member, or fields with commas between them."`
}

// Events is one page of the audit log, newest first.
type Events struct {
	Events []Event `json:"events"`
	Next   string  `json:"next" doc:"The cursor of the next page; empty on the last."`
}

// Statistics counts the reports that exist now.
type Statistics struct {
	Reports     int            `json:"reports"`
	ByMonth     map[string]int `json:"by_month" doc:"By the month of arrival in UTC, as YYYY-MM."`
	ByChannel   []ChannelCount `json:"by_channel"`
	ByStatus    map[string]int `json:"by_status"`
	Acknowledge Durations      `json:"time_to_acknowledge"`
	Close       Durations      `json:"time_to_close"`
}

// ChannelCount is the number of reports in one channel.
type ChannelCount struct {
	Name  Text `json:"name"`
	Count int  `json:"count"`
}

// Durations sums up how long something took, for the reports where it has happened.
type Durations struct {
	Count      int      `json:"count"`
	MedianDays float64  `json:"median_days"`
	Buckets    []Bucket `json:"buckets"`
}

// Bucket counts the durations that are too long for the bucket before it.
type Bucket struct {
	UpToDays int `json:"up_to_days,omitempty" doc:"Absent from the last bucket."`
	Count    int `json:"count"`
}
