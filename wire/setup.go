package wire

// SetupStep is one step of a site's first start.
type SetupStep string

// Setup says how far the admins have come with the first start.
type Setup struct {
	Done       []SetupStep `json:"done" enum:"name,purpose,people,link,test" doc:"The steps that an admin has completed. With test, the first start is over."`
	HadReports bool        `json:"had_reports" doc:"A report has arrived at some time, even if it has since been deleted."`
}

// SetupProgress records that a step of the first start is complete.
type SetupProgress struct {
	Step SetupStep `json:"step" enum:"name,purpose,people,link,test"`
}
