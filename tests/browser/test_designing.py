from playwright.sync_api import expect


def test_a_class_guesses_three_nodes_and_the_best_are_revealed(visit):
    tab = visit()
    tab.sample("village-contacts")
    tab.go("Design", "Nodes to protect")
    tab.fill("Nodes to protect", 3)
    for name in ("Ada", "Ben", "Cleo"):
        tab.page.mouse.click(*tab.spot(name))
    caption = tab.page.locator(".nw-caption")
    expect(caption).to_contain_text("With your 3 picks the loss is")
    tab.solve("Find the best nodes", "Proven best")
    expect(caption).to_contain_text("above the best")
    tab.choose("Strikes it")
    tab.click_on("Ben")
    expect(caption).to_contain_text("A disaster at Ben takes")
    tab.tab("Loss against budget")
    expect(tab.page.locator(".legend")).to_contain_text("By betweenness", timeout=60_000)
