package testservers

import "testing"

func TestPostgresCopiesATemplateAndKeepsItThroughACrash(t *testing.T) {
	sure := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	p, err := StartPostgres()
	sure(err)
	defer p.Close()
	template, err := p.NewDatabase("")
	sure(err)
	_, err = p.Query(template, "CREATE TABLE kept ()")
	sure(err)
	database, err := p.NewDatabase(template)
	sure(err)
	sure(p.DropDatabase(template))

	read := func() error { _, err := p.Query(database, "SELECT FROM kept"); return err }
	p.Stop()
	if read() == nil {
		t.Error("a stopped server answered")
	}
	sure(p.Start())
	sure(read())
}
