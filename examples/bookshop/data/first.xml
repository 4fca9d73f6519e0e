<order id="first" isbn="2"><address>1 High Street</address></order>
