package api

func (r *router) mailRoutes() {}
