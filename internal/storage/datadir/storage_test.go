package datadir_test

import (
	"testing"

	"letterlock/internal/site"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/internal/storage/store"
)

func TestADatabaseWorksOnlyWithItsOwnBlobStore(t *testing.T) {
	t.Parallel()
	sitetest.OnlyOnServers(t)
	w := sitetest.New(t)
	Check(w.App.PairStorage(w.Ctx))
	Check(sitetest.NewAt(t, w.Location).App.PairStorage(w.Ctx))

	forgotBlobs, forgotDatabase := sitetest.Location{Dir: t.TempDir(), Source: w.Source}, sitetest.Location{Dir: t.TempDir(), Bucket: w.Bucket}
	w.Fails(sitetest.NewAt(t, forgotBlobs).App.PairStorage(w.Ctx), "another blob store")
	stranger := sitetest.NewAt(t, forgotDatabase)
	w.Fails(stranger.App.PairStorage(w.Ctx), "another database")
	Must(stranger.App.Sites.Create(w.Ctx, store.FirstSite, site.Choices{}))
	w.Fails(stranger.App.PairStorage(w.Ctx), "another database")
}
