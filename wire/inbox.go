package wire

// Inbox is one page of a recipient's reports, newest first.
type Inbox struct {
	Reports []Summary `json:"reports"`
	Next    string    `json:"next" doc:"The cursor of the next page; empty on the last."`
}
